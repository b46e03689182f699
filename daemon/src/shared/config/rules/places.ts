import type { AST } from 'toml-eslint-parser'
import parseStrictly from './toml-tree.cjs'

/**
 * Where a value stands in the file. @iarna/toml gives the values alone, so a second parser reads
 * the file when `line` or `token` is first asked for.
 */
export interface Place {
  readonly line: number
  /** A single value as it was typed. */
  readonly token: string | undefined
  /** By key, or by index in a list. What the file lacks has the place of what should hold it. */
  at(key: string): Place
}

interface Position {
  line: number
  token?: string
  children: Map<string, Position>
}

/** `refuse` makes the error for syntax that only the second parser finds fault with. */
export function findPlaces(text: string, refuse: (error: unknown) => Error): Place {
  let root: Position | undefined
  return placeOf(() => {
    try {
      return (root ??= readPositions(text))
    } catch (error) {
      throw refuse(error)
    }
  })
}

export function parseTree(text: string): AST.TOMLProgram {
  try {
    return parseStrictly(text)
  } catch {
    // @iarna/toml takes 31 February for a date. Another day leaves every position as it is.
    return parseStrictly(text.replace(/(?<=\d{4}-\d\d-)(29|30|31)/g, '28'))
  }
}

function placeOf(position: () => Position): Place {
  return {
    get line() {
      return position().line
    },
    get token() {
      return position().token
    },
    at: (key) =>
      placeOf(() => {
        const parent = position()
        return parent.children.get(key) ?? parent
      }),
  }
}

function readPositions(text: string): Position {
  const root: Position = { line: 1, children: new Map() }
  for (const node of parseTree(text).body[0].body) {
    if (node.type === 'TOMLKeyValue') {
      addPair(root, node, text)
    } else {
      const table = descend(root, node.resolvedKey, node)
      for (const pair of node.body) addPair(table, pair, text)
    }
  }
  return root
}

function addPair(table: Position, { key, value }: AST.TOMLKeyValue, text: string): void {
  addValue(descend(table, key.keys.map(nameOf), key), value, text)
}

function addValue(position: Position, value: AST.TOMLContentNode, text: string): void {
  if (value.type === 'TOMLValue') position.token = text.slice(...value.range)
  else if (value.type === 'TOMLInlineTable')
    for (const pair of value.body) addPair(position, pair, text)
  else
    value.elements.forEach((item, index) => addValue(descend(position, [index], item), item, text))
}

/** A key has the line that mentions it first. */
function descend(from: Position, path: (string | number)[], { loc }: AST.TOMLNode): Position {
  return path.map(String).reduce((parent, key) => {
    const child = parent.children.get(key) ?? { line: loc.start.line, children: new Map() }
    parent.children.set(key, child)
    return child
  }, from)
}

export const nameOf = (key: AST.TOMLBare | AST.TOMLQuoted): string =>
  key.type === 'TOMLBare' ? key.name : key.value
