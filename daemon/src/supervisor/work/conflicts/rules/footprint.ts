/** Where one tree differs from another. Paths are spelled as in git's output. */
export interface Footprint {
  /** Each changed file's `MODE OBJECT`, or null if it has gone. A rename is two of these. */
  files: Map<string, string | null>
  /** Those files, and the folders that have gone: git takes that for a rename of the folder. */
  paths: Set<string>
  /** The folders above them. */
  folders: Set<string>
}

const folderMode = '040000'
const noMode = '000000'

/** From the records of `git diff-tree -r -t -z --no-renames`. */
export function footprintOf(records: string[]): Footprint {
  const files = new Map<string, string | null>()
  const paths = new Set<string>()
  for (let at = 0; at < records.length; at += 2) {
    const [change = '', path = ''] = records.slice(at, at + 2)
    const [oldMode, mode = '', , object = ''] = change.slice(1).split(' ')
    if (mode === folderMode) continue
    paths.add(path)
    if (oldMode !== folderMode) files.set(path, mode === noMode ? null : `${mode} ${object}`)
  }
  return { files, paths, folders: new Set([...paths].flatMap(ancestorsOf)) }
}

export function ancestorsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))
}

/** Changes that do not meet cannot conflict. */
export function meet(one: Footprint, other: Footprint): boolean {
  return !one.paths.isDisjointFrom(other.paths) || isNested(one, other)
}

/**
 * All that decides how two changes from one base merge, if that is only the files that both have
 * written. Edits elsewhere then need no new trial. A file that has gone may have gone anywhere.
 */
export function sharedVersions(one: Footprint, other: Footprint): string[][] | undefined {
  if (isNested(one, other)) return undefined
  const versions = []
  for (const path of one.paths.intersection(other.paths)) {
    const [ours, theirs] = [one.files.get(path), other.files.get(path)]
    if (!ours || !theirs) return undefined
    versions.push([path, ours, theirs])
  }
  return versions
}

function isNested(one: Footprint, other: Footprint): boolean {
  return !one.paths.isDisjointFrom(other.folders) || !other.paths.isDisjointFrom(one.folders)
}
