import { unmask } from './inherited-keys.ts'
import type { Place } from './places.ts'
import { dotted, type KeyPath, type Problem } from './problems.ts'
import type { ParsedToml } from './syntax.ts'

export type Table = Record<string, unknown>

interface Entry {
  key: string
  value: unknown
  place: Place
}

interface Unified {
  table: Table
  places: Map<string, Place>
  problems: Problem[]
  /** False when no number in the file can be one like 1.10, so none needs to be looked up. */
  mayHaveTrailingZero: boolean
}

/** No setting lies deeper than `services.NAME.env.KEY`. */
const maxDepth = 4

/**
 * Rewrites a file in the one spelling that the schema knows: everything under `[colony]` at the
 * top, services by name, keys in snake_case.
 */
export function unifySpellings({ values, places }: ParsedToml, text: string): Unified {
  const unified: Unified = {
    table: emptyTable(),
    places: new Map(),
    problems: [],
    mayHaveTrailingZero: /[=,[\s]\d+\.\d*0([\s,\]}#]|$)/.test(text),
  }
  for (const entry of entriesOf(values, places)) {
    const isColony = entry.key.toLowerCase() === 'colony' && isTable(entry.value)
    if (isColony) unified.places.set(dotted([]), entry.place)
    for (const section of isColony ? entriesOf(entry.value, entry.place) : [entry]) {
      insert(unified, unified.table, [], section)
    }
  }
  return unified
}

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && !Array.isArray(value) && !(value instanceof Date)
}

function insert(unified: Unified, parent: Table, parentPath: KeyPath, entry: Entry): void {
  const { value, place } = entry
  const key = spell(entry.key, parentPath)
  const path = [...parentPath, key]
  const isServiceList = dotted(path) === 'services' && Array.isArray(value)
  const isSection = isServiceList || isTable(value)

  if (key === '__proto__') {
    // The schema would drop it without a word.
    const what = `${dotted(path)} is a reserved word`
    unified.problems.push({ path, line: place.line, what, fix: 'Choose another name.' })
    return
  }
  if (key in parent && !(isSection && isTable(parent[key]))) {
    unified.problems.push(setTwice(path, place))
    return
  }
  if (!(key in parent)) unified.places.set(dotted(path), place)

  if (path.length >= maxDepth || !(isSection || Array.isArray(value))) {
    parent[key] = asTyped(unified, path, entry)
    return
  }
  const table = isTable(parent[key]) ? parent[key] : emptyTable()
  const entries = entriesOf(value, place)
  for (const inner of isServiceList ? byName(unified, entries) : entries) {
    insert(unified, table, path, inner)
  }
  parent[key] = isSection ? table : Object.values(table)
}

function spell(key: string, parent: KeyPath): string {
  if (parent.length === 3 && parent[2] === 'env') return key
  if (['services', 'ports'].includes(dotted(parent))) return key.toLowerCase()
  return key
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replaceAll('-', '_')
    .toLowerCase()
}

function byName({ problems }: Unified, items: Entry[]): Entry[] {
  const services = new Map<string, Entry>()
  for (const { value, place } of items) {
    const fields = isTable(value) ? Object.entries(value) : []
    const nameField = fields.find(([key]) => key.toLowerCase() === 'name')
    const key = typeof nameField?.[1] === 'string' ? nameField[1].trim().toLowerCase() : ''
    if (key === '') {
      const fix = 'Give each [[services]] entry one: name = "web".'
      problems.push({ path: ['services'], line: place.line, what: 'a service has no name', fix })
    } else if (services.has(key)) {
      problems.push(setTwice(['services', key], place))
    } else {
      const rest = Object.fromEntries(fields.filter((field) => field !== nameField))
      services.set(key, { key, value: rest, place })
    }
  }
  return [...services.values()]
}

/** Gives back as text what parsing would alter: dates, huge integers and the 0 of 1.10. */
function asTyped(
  { problems, mayHaveTrailingZero }: Unified,
  path: KeyPath,
  { value, place }: Entry,
): unknown {
  if (value instanceof Date || typeof value === 'bigint') return place.token ?? ''
  if (typeof value !== 'number' || !mayHaveTrailingZero) return value
  const { token = '' } = place
  if (!/^\d+\.\d*0$/.test(token)) return value
  if (path[0] === 'environment') {
    const what = `${dotted(path)} is ${token}, which TOML reads as the number ${value}`
    problems.push({ path, what, fix: `Quote it: "${token}".` })
  }
  return token
}

function setTwice(path: KeyPath, { line }: Place): Problem {
  return { path, line, what: `${dotted(path)} is set twice`, fix: 'Remove or rename one of them.' }
}

function entriesOf(container: unknown, place: Place): Entry[] {
  return Object.entries(container as Table).map(([key, value]) => {
    return { key: unmask(key), value, place: place.at(unmask(key)) }
  })
}

/** With no prototype, a key such as `constructor` is one like any other. */
function emptyTable(): Table {
  return Object.create(null) as Table
}
