export interface IndexEntry {
  path: Buffer
  kind: 'file' | 'executable' | 'symlink' | 'submodule'
}

const modeOffset = 24
const kinds: Record<number, IndexEntry['kind']> = {
  0o100755: 'executable',
  0o120000: 'symlink',
  0o160000: 'submodule',
}

/** Reads version 2 of gitformat-index(5). That saves a spawn one git process. */
export function readIndexEntries(index: Buffer, hashBytes: number): IndexEntry[] {
  let start = 12
  return Array.from({ length: index.readUInt32BE(8) }, () => {
    const pathStart = start + 42 + hashBytes
    const pathEnd = index.indexOf(0, pathStart)
    const entry = {
      path: index.subarray(pathStart, pathEnd),
      kind: kinds[index.readUInt32BE(start + modeOffset)] ?? 'file',
    }
    // One to eight zeros pad an entry to a multiple of eight bytes.
    start += (pathEnd - start + 8) & ~7
    return entry
  })
}
