import { counted } from '#proto/wording'

/** One line of a JSON document. */
export interface Row {
  depth: number
  key?: string
  text: string
  type: 'string' | 'literal' | 'bracket' | 'raw'
  /** On a line that opens an object or array: how many rows it hides when folded, and what for. */
  fold?: { rows: number; summary: string }
}

/** A number as it was written, since an id may have more digits than a double holds. */
class Digits {
  readonly source: string
  constructor(source: string) {
    this.source = source
  }
}

/** Undefined for text that is no JSON. */
export function jsonRows(text: string): Row[] | undefined {
  const keepDigits = (_key: string, value: unknown, original?: { source: string }) =>
    typeof value === 'number' && original ? new Digits(original.source) : value
  try {
    const rows: Row[] = []
    addRows(rows, JSON.parse(text, keepDigits), 0)
    return rows
  } catch {
    return undefined
  }
}

export const rawRows = (text: string): Row[] =>
  text
    .split(/\r?\n/)
    .flatMap((line) => line.match(/.{1,2000}/gsu) ?? [''])
    .map((text) => ({ depth: 0, text, type: 'raw' }))

export function unfolded(rows: Row[], folded: ReadonlySet<Row>): Row[] {
  let hiddenUpTo = -1
  return rows.filter((row, at) => {
    if (at <= hiddenUpTo) return false
    if (row.fold && folded.has(row)) hiddenUpTo = at + row.fold.rows
    return true
  })
}

function addRows(rows: Row[], value: unknown, depth: number, key?: string): void {
  if (value instanceof Digits || typeof value !== 'object' || value === null) {
    const text = value instanceof Digits ? value.source : JSON.stringify(value)
    rows.push({ depth, key, text, type: typeof value === 'string' ? 'string' : 'literal' })
    return
  }
  const isList = Array.isArray(value)
  const [open, close] = isList ? (['[', ']'] as const) : (['{', '}'] as const)
  const entries = Object.entries(value)
  const first: Row = { depth, key, text: entries.length > 0 ? open : open + close, type: 'bracket' }
  const start = rows.push(first)
  if (entries.length === 0) return
  for (const [name, child] of entries) addRows(rows, child, depth + 1, isList ? undefined : name)
  const end = rows.push({ depth, text: close, type: 'bracket' })
  first.fold = {
    rows: end - start,
    summary: ` ${counted(entries.length, isList ? 'item' : 'key')} ${close}`,
  }
}
