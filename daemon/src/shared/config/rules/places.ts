import toml from '@iarna/toml'

/** Where a value stands in the file. @iarna/toml gives the values alone. */
export interface Place {
  line: number
  /** A single value as it was typed. */
  token?: string
  /** The table that later headers continue, when this is a `[[list]]`. */
  lastItem?: Place
  /** By key, or by index in a list. */
  children: Map<string, Place>
}

export const tokenPattern = new RegExp(
  [
    /#[^\n]*/,
    /"""(?:\\[^]|[^\\])*?"{3,5}/,
    /'''[^]*?'{3,5}/,
    /"(?:\\.|[^"\\])*"/,
    /'[^']*'/,
    /[[\]{},=\n]/,
    /[^\s[\]{},=#"']+(?: \d\d:[\w:.+-]+)?/,
  ]
    .map((part) => part.source)
    .join('|'),
  'g',
)

/** The places of everything in `text`, which must be valid TOML. */
export function findPlaces(text: string): Place {
  const tokens = new Tokens(text)
  const root: Place = { line: 1, children: new Map() }
  let table = root
  while (!tokens.areUsedUp) {
    if (tokens.skip('[')) table = readHeader(tokens, root)
    else readValue(tokens, readKey(tokens, table, '='))
  }
  return root
}

function readHeader(tokens: Tokens, root: Place): Place {
  const isList = tokens.skip('[')
  const place = readKey(tokens, root, ']')
  if (!isList) return place
  const { line } = tokens
  tokens.skip(']')
  place.lastItem = child(place, String(place.children.size), line)
  return place.lastItem
}

function readKey(tokens: Tokens, table: Place, end: string): Place {
  const { line } = tokens
  let key = ''
  while (!tokens.skip(end)) key += tokens.take()
  // The parser undoes quotes and escapes: `a."b"` comes back as { a: { b: 0 } }.
  let place = table
  let rest: unknown = toml.parse(`${key} = 0`)
  while (rest instanceof Object) {
    const [name = ''] = Object.keys(rest)
    place = child(place.lastItem ?? place, name, line)
    rest = Object.values(rest)[0]
  }
  return place
}

function readValue(tokens: Tokens, place: Place): void {
  if (tokens.skip('{')) {
    while (!tokens.skip('}')) {
      readValue(tokens, readKey(tokens, place, '='))
      tokens.skip(',')
    }
  } else if (tokens.skip('[')) {
    while (!tokens.skip(']')) {
      readValue(tokens, child(place, String(place.children.size), tokens.line))
      tokens.skip(',')
    }
  } else {
    place.token = tokens.take()
  }
}

function child(parent: Place, key: string, line: number): Place {
  const place = parent.children.get(key) ?? { line, children: new Map<string, Place>() }
  parent.children.set(key, place)
  return place
}

class Tokens {
  readonly #tokens: { text: string; line: number }[] = []
  #next = 0

  constructor(source: string) {
    let line = 1
    for (const [text] of source.matchAll(tokenPattern)) {
      if (text !== '\n' && !text.startsWith('#')) this.#tokens.push({ text, line })
      line += text.split('\n').length - 1
    }
  }

  get areUsedUp(): boolean {
    return this.#next >= this.#tokens.length
  }

  get line(): number {
    return this.#tokens[this.#next]?.line ?? 1
  }

  take(): string {
    const token = this.#tokens[this.#next++]
    if (!token) throw new Error('The file ends too early')
    return token.text
  }

  skip(text: string): boolean {
    const isNext = this.#tokens[this.#next]?.text === text
    if (isNext) this.#next++
    return isNext
  }
}
