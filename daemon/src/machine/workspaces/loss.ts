import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Loss, Workspace } from '../../contracts/machine/index.ts'
import { readOrEmpty, removeTree, type Environment } from '../../shared/system/index.ts'
import { colonyDirs } from '../mounts/index.ts'
import { placesOf } from '../store/index.ts'

/** What a rescue has set out to do. It lies beside the workspace, since the store may be what is lost. */
export const rescueNoteOf = ({ path }: Workspace): string => `${path}.rescue.json`

export const rescueScratchOf = ({ path }: Workspace): string => `${path}.rescue`

export const hasStore = ({ store }: Workspace): boolean => existsSync(join(store, 'git/objects'))

/** Tells a workspace that has lost something from one that is still to be made. */
export function findLoss(environment: Environment, workspace: Workspace): Loss | undefined {
  const note = existsSync(rescueNoteOf(workspace)) && readOrEmpty(rescueNoteOf(workspace))
  if (note) return (JSON.parse(note) as { loss: Loss }).loss

  const { unfinished, retired, gitConfig } = placesOf(workspace)
  if (existsSync(unfinished)) return undefined
  const hasFiles = existsSync(workspace.path) || existsSync(retired)
  const isKnown = existsSync(gitConfig)
  if (isKnown && hasStore(workspace)) return hasFiles ? undefined : 'workspace'
  if (hasFiles) return 'store'
  // A sandbox is only ever made around a workspace.
  return isKnown || existsSync(colonyDirs(environment, workspace.id).hosts) ? 'both' : undefined
}

/** What `gc` would delete of a removed colony that has lost something, in words. */
export function describeLoss(environment: Environment, workspace: Workspace): string | undefined {
  const loss = findLoss(environment, workspace)
  const remains = {
    workspace: `commits and checkpoints, whose workspace is gone from ${workspace.path}`,
    store: `files in ${workspace.path}, whose store is gone from ${workspace.store}`,
    both: `whatever was in ${workspace.store}, which is gone`,
  }
  return loss && remains[loss]
}

/** Deletes what a rescue that was cut short has left. */
export async function dropRemains(workspace: Workspace): Promise<void> {
  for (const path of [rescueScratchOf(workspace), rescueNoteOf(workspace)]) await removeTree(path)
}
