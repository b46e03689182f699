import type { SyncConflict } from '#proto'
import type { Snapshot } from '../../contracts/machine/index.ts'
import { readablePath, type Git } from '../../shared/git/index.ts'
import { markersIn } from './rules/conflict-wording.ts'

/** The files in which the markers of an earlier sync with `target` still stand. */
export async function findUnresolved(
  git: Git,
  { base, tree }: Snapshot,
  target: string,
): Promise<SyncConflict[]> {
  const label = target.replace(/[.+(){}|$]/g, '\\$&')
  const opening = `-G^<{7,} ${label}(:|\r?$)`
  const search = ['diff-tree', '-r', '-z', '--name-only', '--diff-filter=AM', opening, base, tree]
  const unresolved = []
  for (const path of (await git.records(search)).map(readablePath)) {
    // The search also finds a marker that the colony has taken out.
    const text = await git.ask(['cat-file', 'blob', `${tree}:${path}`])
    if (text?.includes(`<<<<<<< ${target}`) ?? true) unresolved.push(markersIn(path))
  }
  return unresolved
}
