import { existsSync } from 'node:fs'
import { mkdir, rename, rm } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import {
  bytePath,
  joinRecords,
  readIfPresent,
  remove,
  writeAtomically,
  type Git,
} from '../../shared/git/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import { placesOf, readPrivateFiles, stageOf, type Store } from '../store/index.ts'
import { listChanged, listForced, startScan } from './scan.ts'
import { listSubmoduleEdits } from './submodule-edits.ts'
import { describeUnmerged } from './unmerged.ts'

/** Ignored folders that an install or a build makes again. Other ignored files may be work. */
const rebuildableNames = new Set([
  ...['node_modules', '.next', '.nuxt', '.svelte-kit', '.turbo', '.parcel-cache', '.vite'],
  ...['.venv', 'venv', '.tox', '__pycache__', '.gradle'],
])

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
    await remove(places.unmerged)
    await rename(workspace.path, places.retired)
  }
  // The work is safe by now. A file that cannot be read or deleted must not make `rm` impossible.
  await freeSpace(store, workspace).catch(() => undefined)
}

export async function reviveWorkspace(store: Store, workspace: Workspace): Promise<void> {
  if (stageOf(workspace) !== 'retired') return
  const { retired, freedFiles } = placesOf(workspace)
  const paths = await readIfPresent(freedFiles)
  if (paths) {
    const { git } = await startScan(store, workspace, retired)
    await git.bytes(['checkout-index', '--force', '-z', '--stdin'], paths)
    await rm(freedFiles)
  }
  await mkdir(dirname(workspace.path), { recursive: true })
  await rename(retired, workspace.path)
}

export async function dropWorkspace(store: Store, workspace: Workspace): Promise<void> {
  await removeTree(placesOf(workspace).dir)
  await store.forget(workspace)
}

async function freeSpace(store: Store, workspace: Workspace): Promise<void> {
  const { retired, freedFiles, unmerged, scratchIndex, statCache } = placesOf(workspace)
  // Once files have gone, a second look would take them for ones that the agent deleted.
  if (existsSync(freedFiles)) return
  const { git, base } = await startScan(store, workspace, retired)
  const edits = await listSubmoduleEdits(store, { ...workspace, path: retired }, base)
  const privateFiles = await readPrivateFiles(workspace)
  await writeAtomically(unmerged, await describeUnmerged(git, retired, privateFiles, edits))
  const unchanged = await listUnchanged(git)
  const rebuildable = await listRebuildable(git, retired)
  await writeAtomically(freedFiles, joinRecords(unchanged))
  for (const path of [...rebuildable, ...unchanged]) await remove(bytePath(retired, path))
  await Promise.all([remove(scratchIndex), remove(statCache)])
}

async function listUnchanged(git: Git): Promise<string[]> {
  const changed = new Set((await listChanged(git)).map(({ path }) => path))
  return (await git.records(['ls-files', '-z', '--stage']))
    .filter((entry) => entry.startsWith('100'))
    .map((entry) => entry.slice(entry.indexOf('\t') + 1))
    .filter((path) => !changed.has(path) && !/^\.git(ignore|attributes)$/.test(basename(path)))
}

async function listRebuildable(git: Git, root: string): Promise<string[]> {
  const [ignored, forced] = await Promise.all([
    git.records(['ls-files', '-z', '--others', '--ignored', '--directory', '--exclude-standard']),
    listForced(git, root),
  ])
  const isCache = (dir: string) => existsSync(bytePath(root, `${dir}CACHEDIR.TAG`))
  return ignored
    .filter((path) => path.endsWith('/') && (rebuildableNames.has(basename(path)) || isCache(path)))
    .filter((dir) => !forced.some((path) => path.startsWith(dir)))
}

/** The work that would be lost with a retired workspace. */
export async function describeRetired(workspace: Workspace): Promise<string | null> {
  if (stageOf(workspace) !== 'retired') return null
  const note = await readIfPresent(placesOf(workspace).unmerged)
  return (note?.toString() ?? 'files that could not be compared') || null
}
