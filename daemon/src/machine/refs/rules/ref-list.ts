/**
 * Each ref's object id, or `ref: TARGET` for a symbolic one. Names are spelled as in git's output,
 * with one character a byte.
 */
export type RefList = ReadonlyMap<string, string>

export const isSymbolic = (value: string): boolean => value.startsWith('ref: ')

export function parsePackedRefs(text: string): Map<string, string> {
  const refs = new Map<string, string>()
  for (const line of text.split('\n')) {
    const space = line.indexOf(' ')
    if (space >= 40) refs.set(line.slice(space + 1), line.slice(0, space))
  }
  return refs
}

/** The header does not promise peeled tags, so git peels them itself. */
export function formatPackedRefs(refs: RefList): string {
  const lines = [...refs.keys()].sort().map((name) => {
    const value = refs.get(name) ?? ''
    return isSymbolic(value) ? '' : `${value} ${name}\n`
  })
  return `# pack-refs with: sorted \n${lines.join('')}`
}

/** For a name in ordinary text. */
export const spelled = (name: string): string => Buffer.from(name).toString('latin1')
