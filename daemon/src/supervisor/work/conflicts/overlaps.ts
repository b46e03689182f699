import { relative, resolve } from 'node:path'
import { targetOf, type Colony } from '../../colonies/index.ts'
import { conversationOf } from '../../conversations/index.ts'
import type { Conflicts } from './conflicts.ts'

const maxListedFiles = 100

/**
 * The project's other colonies that have changed one of `paths`, or else a file that this one has,
 * each with the files in which a merge of the two would conflict. The target comes first if it does.
 */
export async function findOverlaps(colony: Colony, conflicts: Conflicts, paths?: string[]) {
  const { name, origin } = colony.record
  const around = await conflicts.changesAround(colony)
  const found = await conflicts.list(colony)
  const asked = paths?.map((path) => relative(origin.checkout, resolve(origin.checkout, path)))
  const wanted = new Set(asked ?? around.find((other) => other.colony === colony)?.paths)
  const conflictsWith = (other: string | undefined) =>
    found
      .filter(({ colonies }) => colonies.find((each) => each !== name) === other)
      .flatMap(({ paths }) => paths.filter((path) => !asked || isAmong(path, wanted)))
      .slice(0, maxListedFiles)

  const overlaps: object[] = []
  const withTarget = conflictsWith(undefined)
  if (withTarget.length > 0)
    overlaps.push({ target: targetOf(colony.record), conflicts: withTarget })
  for (const other of around.filter((other) => other.colony !== colony)) {
    const { name } = other.colony.record
    const { task } = conversationOf(other.colony)
    const shared = other.paths.filter((path) => isAmong(path, wanted))
    const conflicts = conflictsWith(name)
    if (other.failure !== undefined) overlaps.push({ colony: name, unreadable: other.failure })
    else if (shared.length > 0 || conflicts.length > 0) {
      const files = shared.slice(0, maxListedFiles)
      overlaps.push({ colony: name, task, files, fileCount: shared.length, conflicts })
    }
  }
  return overlaps
}

/** Whether `wanted` has the path, or a folder above it. */
function isAmong(path: string, wanted: Set<string>): boolean {
  const parts = path.split('/')
  return wanted.has('') || parts.some((_, at) => wanted.has(parts.slice(0, at + 1).join('/')))
}
