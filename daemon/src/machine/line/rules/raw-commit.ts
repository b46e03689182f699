/** A commit object, with one character for each byte. */
export interface RawCommit {
  id: string
  headers: string[]
  body: string
}

export function parseCommit(id: string, text: string): RawCommit {
  const end = text.indexOf('\n\n')
  const head = end < 0 ? text.trimEnd() : text.slice(0, end)
  // A line that starts with a space goes on from the one before.
  return { id, headers: head.split(/\n(?! )/), body: end < 0 ? '' : text.slice(end + 2) }
}

export function headersOf({ headers }: RawCommit, name: string): string[] {
  return headers
    .filter((line) => line.startsWith(`${name} `))
    .map((line) => line.slice(name.length + 1))
}

/**
 * jj reads the id from a header. Without one, it takes the last 128 bits of the commit's id in
 * reverse order. It writes the hex digits 0 to f as the letters z to k.
 */
export function changeIdOf(commit: RawCommit): string {
  const bits = BigInt(`0x${commit.id.slice(-32)}`)
    .toString(2)
    .padStart(128, '0')
  const digits = Array.from(bits).reverse().join('').match(/.{4}/g) ?? []
  const derived = digits.map((digit) => 'zyxwvutsrqponmlk'.charAt(parseInt(digit, 2))).join('')
  return headersOf(commit, 'change-id')[0] ?? derived
}

/** The same change in another place. A signature would no longer hold, so it is left out. */
export function rewritten(commit: RawCommit, tree: string, parents: string[]): string {
  const kept = commit.headers.filter((line) => /^(author|committer|encoding) /.test(line))
  const headers = [
    `tree ${tree}`,
    ...parents.map((id) => `parent ${id}`),
    ...kept,
    `change-id ${changeIdOf(commit)}`,
  ]
  return `${headers.join('\n')}\n\n${commit.body}`
}
