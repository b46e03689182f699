import { syncOwnGit } from '../../machine/workspaces/index.ts'
import type { Colony } from './colony.ts'
import { runInside } from './commands.ts'

/** Tells the colony's own `.git` that its base has moved. If that cannot be done now, the next start does it. */
export async function catchUpGit(colony: Colony): Promise<void> {
  const { workspaces, log } = colony.context
  const { workspace, ip, name } = colony.record
  if (ip === null) return
  const store = workspaces.storeOf(workspace)
  await syncOwnGit(store, workspace, (argv) => runInside(colony, argv)).catch((error: unknown) => {
    log.warn({ err: error, colony: name }, 'its .git stays behind')
  })
}
