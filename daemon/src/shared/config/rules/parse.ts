import type { z } from 'zod'
import { decodeText } from './decode.ts'
import { dotted, type KeyPath, type Problem, quoted, type Source, suggest } from './problems.ts'
import { Settings } from './schema.ts'
import { isTable, type Table, unifySpellings } from './spellings.ts'
import { parseToml } from './syntax.ts'

export interface ParsedFile extends Source {
  /** Without the values that have a problem, so that the rest can still be checked. */
  settings: Settings
  problems: Problem[]
}

export function parseFile(bytes: Uint8Array, file: string): ParsedFile {
  const text = decodeText(bytes, file)
  const { table, places, problems } = unifySpellings(parseToml(text, file), text)
  const issues = Settings.safeParse(table).error?.issues ?? []
  const refused = issues.flatMap((issue) => explain(issue, table))
  for (const { path } of refused) remove(table, path)
  return { file, places, settings: Settings.parse(table), problems: [...problems, ...refused] }
}

function explain(issue: z.core.$ZodIssue, table: Table): Problem[] {
  const path = issue.path.map(String)
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      path: [...path, key],
      what: `unknown key ${label([...path, key])}`,
      fix: suggest(key, issue.message.split(', ')),
    }))
  }
  const verdict = issue.code === 'invalid_key' ? 'has a bad name' : judge(valueAt(table, path))
  return [{ path, what: `${label(path)} ${verdict}`, fix: issue.message }]
}

function valueAt(value: unknown, [key, ...rest]: KeyPath): unknown {
  if (key === undefined || typeof value !== 'object') return value
  return valueAt((value as Table)[key], rest)
}

/** The line tells which item of a list is meant. */
function label(path: KeyPath): string {
  return dotted(path.filter((key) => !/^\d+$/.test(key)))
}

function judge(value: unknown): string {
  if (value === undefined) return 'is missing'
  if (typeof value === 'string') return `can't be ${quoted(value)}`
  if (typeof value === 'number' || typeof value === 'boolean') return `can't be ${String(value)}`
  return `can't be a ${Array.isArray(value) ? 'list' : 'section'}`
}

/** Removes a bad value, or the whole list that holds it. */
function remove(table: Table, [key = '', ...rest]: KeyPath): void {
  const inner = table[key]
  if (rest.length > 0 && isTable(inner)) remove(inner, rest)
  else Reflect.deleteProperty(table, key)
}
