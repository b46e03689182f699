import { existsSync } from 'node:fs'
import { mkdir, rename } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { readablePath, remove, type Git } from '../../shared/git/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import { placesOf, stageOf, type Store } from '../store/index.ts'
import { bringBackFreedFiles, freeUnchangedFiles } from './freed-files.ts'
import { isRebuildable } from './rebuildable.ts'
import { listForced, startScan } from './scan.ts'

/** Moves the folder into the store, `.git` and all, then deletes from it what can be had again. */
export async function retireWorkspace(store: Store, workspace: Workspace): Promise<void> {
  const places = placesOf(workspace)
  const stage = stageOf(workspace)
  if (stage === 'unmade') {
    await remove(workspace.path)
    await remove(places.dir)
    return
  }
  if (stage === 'live') {
    await mkdir(places.dir, { recursive: true })
    await rename(workspace.path, places.retired)
  }
  // The work is safe by now. A file that cannot be read or deleted must not make `rm` impossible.
  await freeSpace(store, workspace).catch(() => undefined)
}

export async function reviveWorkspace(store: Store, workspace: Workspace): Promise<void> {
  if (stageOf(workspace) !== 'retired') return
  await bringBackFreedFiles(store, workspace)
  await mkdir(dirname(workspace.path), { recursive: true })
  await rename(placesOf(workspace).retired, workspace.path)
}

export async function dropWorkspace(store: Store, workspace: Workspace): Promise<void> {
  await removeTree(workspace.path)
  await removeTree(placesOf(workspace).dir)
  await store.forget(workspace)
}

async function freeSpace(store: Store, workspace: Workspace): Promise<void> {
  const { retired, freedFiles, discarded, scratchIndex, statCache } = placesOf(workspace)
  // Once files have gone, a second look would take them for ones that the agent deleted.
  if (existsSync(freedFiles)) return
  const { git } = await startScan(store, workspace, retired)
  const rebuildable = await listRebuildable(git, retired)
  await freeUnchangedFiles(git, workspace)
  for (const folder of rebuildable) {
    // Half an install would no longer look like one, and so would come back with the colony.
    await removeTree(discarded)
    await rename(join(retired, folder), discarded)
  }
  await removeTree(discarded)
  await Promise.all([remove(scratchIndex), remove(statCache)])
}

async function listRebuildable(git: Git, root: string): Promise<string[]> {
  const [ignored, forced] = await Promise.all([
    git.records(['ls-files', '-z', '--others', '--ignored', '--directory', '--exclude-standard']),
    listForced(git, root),
  ])
  const folders = ignored
    .filter((path) => path.endsWith('/') && !forced.some((file) => file.startsWith(path)))
    .map(readablePath)
  const proven: string[] = []
  for (const folder of folders) {
    const isCovered = proven.some((parent) => folder.startsWith(parent))
    if (!isCovered && (await isRebuildable(root, folder))) proven.push(folder)
  }
  return proven
}
