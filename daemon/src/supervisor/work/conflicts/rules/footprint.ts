import type { Footprint } from '../../../../contracts/machine/index.ts'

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
