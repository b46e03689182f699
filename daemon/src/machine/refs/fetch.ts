import type { Workspace } from '../../contracts/machine/index.ts'
import { serverTimeouts } from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'
import { GitFolder } from './git-folder.ts'
import { moveBoundaries } from './give.ts'
import { findPresent, listUserTips, readBoundaries } from './history.ts'
import type { Remote } from './remote.ts'
import { isSymbolic } from './rules/ref-list.ts'

/** Downloads what a colony's git has asked for. `depth` applies only to a history that is shallow already. */
export async function fetchForColony(
  store: Store,
  workspace: Workspace,
  remote: Remote,
  { ids, depth }: { ids: string[]; depth: string[] },
): Promise<void> {
  const git = new GitFolder(workspace.path)
  const fetched = [...git.looseRefs('refs/remotes').values()].filter((id) => !isSymbolic(id))
  const known = await findPresent(store.git, [
    ...new Set([...(await listUserTips(store)), ...fetched]),
  ])
  const own = git.read('shallow')?.match(/\w+/g) ?? []
  const boundaries = [...new Set([...own, ...(await readBoundaries(store.gitDir))])]
  const transfer = { ids: [...new Set(ids)], known, boundaries, depth: own.length > 0 ? depth : [] }
  // Nothing leads to them until the colony's git has written its refs.
  store.inUse.keepFor(2 * serverTimeouts.transferMs, [...transfer.ids, ...fetched])
  const after = await remote.fetch(store, transfer)
  if (git.isUsable) moveBoundaries(git, own, after)
}
