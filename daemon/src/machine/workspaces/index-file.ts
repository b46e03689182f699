export interface IndexEntry {
  path: Buffer
  kind: 'file' | 'executable' | 'symlink' | 'submodule'
  modifiedAtMs: number
  sizeBytes: number
}

const kinds: Record<number, IndexEntry['kind']> = {
  0o100755: 'executable',
  0o120000: 'symlink',
  0o160000: 'submodule',
}

/** Reads version 2 of gitformat-index(5). No git command prints the times in a stable form. */
export function readIndexEntries(index: Buffer, hashBytes: number): IndexEntry[] {
  let start = 12
  return Array.from({ length: index.readUInt32BE(8) }, () => {
    const field = (position: number) => index.readUInt32BE(start + position * 4)
    const pathStart = start + 42 + hashBytes
    const pathEnd = index.indexOf(0, pathStart)
    const entry = {
      path: index.subarray(pathStart, pathEnd),
      kind: kinds[field(6)] ?? 'file',
      modifiedAtMs: field(2) * 1000 + Math.floor(field(3) / 1e6),
      sizeBytes: field(9),
    }
    // One to eight zeros pad an entry to a multiple of eight bytes.
    start += (pathEnd - start + 8) & ~7
    return entry
  })
}
