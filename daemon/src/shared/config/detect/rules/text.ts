import { parseToml } from '../../rules/syntax.ts'

const jsonString = /("(?:\\.|[^"\\])*")/.source

/** Editors' JSON files may hold comments and trailing commas. */
export function readJson(text: string): unknown {
  const without = (source: string, noise: RegExp) =>
    source.replace(new RegExp(`${jsonString}|${noise.source}`, 'g'), '$1')
  return JSON.parse(without(without(text, /\/\/.*|\/\*[^]*?\*\//), /,(?=\s*[\]}])/))
}

export function readToml(text: string): unknown {
  return parseToml(text, 'the file').values
}

/** The lines that say something, without their comments. */
export function linesOf(text: string): string[] {
  return text
    .split('\n')
    .map((line) => line.replace(/(^|\s)#.*/, '').trim())
    .filter(Boolean)
}

export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`
}
