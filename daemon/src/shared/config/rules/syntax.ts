import toml from '@iarna/toml'
import { z } from 'zod'
import { maskInheritedKeys } from './inherited-keys.ts'
import { findPlaces, type Place } from './places.ts'
import { fileRefusal, quoted } from './problems.ts'

/** @iarna/toml counts its `line` from 0, and toml-eslint-parser its `lineNumber` from 1. */
const ParserError = z.object({
  message: z.string(),
  line: z.number().optional(),
  lineNumber: z.number().default(1),
})

export interface ParsedToml {
  values: object
  places: Place
}

/** What people mostly meant, by the look of the line that the parser gave up on. */
const fixes: [RegExp, string][] = [
  [/^(<{7}|={7}|>{7})/, 'Resolve the merge conflict.'],
  [/^\s*```/, 'Remove the Markdown fence.'],
  [/[“”‘’]/, 'Use straight quotes (") in place of curly ones.'],
  [/[^\S \t]|[\u200B\uFEFF]/, 'Retype the line: it holds an invisible character.'],
  [/^\s*(\/\/|;)/, 'Start a comment with #.'],
  [/^\s*[\w-]+\s*:/, 'Write key = value, with = in place of the colon.'],
  [/=\s*(true|false)\s*$/i, 'Write true and false in lower case.'],
  [/=\s*[^\s"'[{]/, 'Put text and versions in quotes: key = "value".'],
  [/"[^"]*\\/, "Put text that holds a backslash in single quotes: 'a\\b'."],
]

/** Throws on bad syntax: nothing after the first such error can be trusted. Keys need `unmask`. */
export function parseToml(text: string, file: string): ParsedToml {
  const refuse = (error: unknown) => syntaxRefusal(error, text, file)
  try {
    return { values: toml.parse(maskInheritedKeys(text)), places: findPlaces(text, refuse) }
  } catch (error) {
    throw refuse(error)
  }
}

function syntaxRefusal(error: unknown, text: string, file: string): Error {
  const { message, lineNumber, line = lineNumber - 1 } = ParserError.parse(error)
  const lines = text.split('\n')
  const what = `not valid TOML: ${reasonOf(message)}`
  return fileRefusal(file, what, fixOf(what, lines[line] ?? ''), Math.min(line + 1, lines.length))
}

function reasonOf(message: string): string {
  return message
    .replace(/ at row \d+[^]*/, '')
    .replace(/(?<=character )"(\d+)"/, (_, code) => quoted(String.fromCodePoint(Number(code))))
    .replace(/\p{Cc}/gu, '\uFFFD')
}

function fixOf(what: string, line: string): string {
  if (what.includes('redefine')) return 'Set each key and section once.'
  const fix = fixes.find(([pattern]) => pattern.test(line))?.[1]
  return fix ?? 'Write [section] or key = "value", and close every quote and bracket.'
}
