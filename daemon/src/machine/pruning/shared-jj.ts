import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import { usesSharedJj } from '../jj/index.ts'
import type { Store } from '../store/index.ts'

/** Release 0.1 had one jj repository in each store. It kept each commit that it saw under these. */
export const sharedJjRefs = 'refs/jj/'

/** Its folder, once no colony can be using it. A removed one gets a `.jj` of its own as it starts. */
export function findUnusedJj(store: Store, workspaces: Workspace[]): string | undefined {
  const dir = join(dirname(store.gitDir), 'jj')
  const isThere = existsSync(dir) || existsSync(join(store.gitDir, sharedJjRefs))
  return isThere && !workspaces.some(usesSharedJj) ? dir : undefined
}

export async function dropUnusedJj(store: Store, workspaces: Workspace[]): Promise<void> {
  const dir = findUnusedJj(store, workspaces)
  if (dir === undefined) return
  await removeTree(dir)
  await removeTree(join(store.gitDir, sharedJjRefs))
}
