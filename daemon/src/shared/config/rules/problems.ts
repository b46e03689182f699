import { closest, distance } from 'fastest-levenshtein'
import { ColonyError } from '#proto'
import type { Place } from './places.ts'

export type KeyPath = readonly string[]

export interface Problem {
  path: KeyPath
  what: string
  fix: string
  /** Only where the line of `path` is not the one to look at. */
  line?: number
}

/** A file, and the place of each key in it by `dotted` path. */
export interface Source {
  file: string
  places: ReadonlyMap<string, Pick<Place, 'line'>>
}

/** One error for all of a file's problems, in the order of their lines. */
export function invalidConfig({ file, places }: Source, problems: Problem[]): ColonyError {
  const details = problems
    .map(({ path, what, fix, line = lineOf(path, places) }) => {
      return { file, line, key: dotted(path), what, fix }
    })
    .sort((a, b) => a.line - b.line)
  const message = details.map(({ line, what, fix }) => `${file}:${line}: ${what}. ${fix}`)
  return new ColonyError('invalid_config', message.join('\n'), {
    hint: 'Correct the file, then check it with: colony validate',
    details,
  })
}

/** For a problem that stops the reading. */
export function fileRefusal(file: string, what: string, fix: string, line = 1): ColonyError {
  return invalidConfig({ file, places: new Map() }, [{ path: [], line, what, fix }])
}

/** A key that is missing is reported at the section that should hold it. */
function lineOf(path: KeyPath, places: Source['places']): number {
  return places.get(dotted(path))?.line ?? (path.length > 0 ? lineOf(path.slice(0, -1), places) : 1)
}

export function dotted(path: KeyPath): string {
  return path.map((key) => (/^[\w-]{1,80}$/.test(key) ? key : quoted(key))).join('.')
}

/** The user's text, short and with nothing in it that a terminal would obey. */
export function quoted(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 80)}…` : text
  return JSON.stringify(short).replace(/\p{Cc}/gu, '\uFFFD')
}

/** The fix for a word that is none of the `known` ones. */
export function suggest(word: string, known: readonly string[]): string {
  const nearest = closest(word, known)
  const isTypo = known.length > 0 && distance(word, nearest) <= Math.max(2, word.length / 3)
  return isTypo ? `Did you mean "${nearest}"?` : `Use one of: ${known.join(', ')}.`
}
