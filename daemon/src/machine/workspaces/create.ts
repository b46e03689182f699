import { existsSync } from 'node:fs'
import { appendFile, mkdir, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import type { FirstChanges, Workspace } from '../../contracts/machine/index.ts'
import {
  allFinished,
  assertSupported,
  Git,
  readablePath,
  readUserSettings,
  remove,
  type Origin,
  type UserSettings,
} from '../../shared/git/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { makeJjFolder } from '../jj/index.ts'
import { replaceIndex, startLine } from '../line/index.ts'
import {
  blobsOf,
  formatConfig,
  gitOnFiles,
  keepSettings,
  listChanges,
  placesOf,
  submoduleOf,
  treeOf,
  type Store,
} from '../store/index.ts'
import { checkOut } from './checkout.ts'
import { takeLfsObjects } from './lfs.ts'
import { createOwnGit } from './own-git.ts'
import { submodulesIn } from './scan.ts'
import { listUncommitted, mirrorPaths } from './uncommitted.ts'
import { writeFiles } from './write-files.ts'

export interface CreateOptions extends FirstChanges {
  /** The branch whose commits are not the colony's own work. */
  target?: string | null
  /** Nobody waits for it, so the files are written at the lowest priority. */
  isBackground?: boolean
  /** Called, ahead of the files, once the sources of `mounts` exist and will keep their inodes. */
  onMountable?: () => void
}

interface Creation extends CreateOptions {
  environment: Environment
  store: Store
}

/** Makes the workspace from the start, over whatever an earlier attempt left. */
export async function createWorkspace(
  environment: Environment,
  store: Store,
  workspace: Workspace,
  origin: Origin,
  options: CreateOptions,
): Promise<void> {
  const places = placesOf(workspace)
  const changedPaths = options.withChanges ? await listUncommitted(environment, origin) : []
  await mkdir(places.dir, { recursive: true })
  await writeFile(places.unfinished, '')
  await Promise.all([remove(workspace.path), remove(places.move)])
  await mkdir(workspace.path, { recursive: true })

  const userSettings = readUserSettings(environment, origin.checkout)
  await allFinished([
    store.prepare(origin.commit),
    userSettings.then((settings) => keepSettings(store, workspace, settings)),
    makeJjFolder(workspace),
  ])
  const settings = await userSettings
  options.onMountable?.()
  await store.setAttributes(settings.localAttributes)
  await fill({ ...options, environment, store }, workspace, origin, settings)
  await mirrorPaths(origin.checkout, workspace.path, changedPaths)
  const { seedTree, startsOn, target = null } = options
  if (seedTree !== undefined) await seed(store, workspace, origin.commit, seedTree, settings)
  await startLine({ environment, store, workspace }, origin.commit, { target, startsOn })
  await rm(places.unfinished)
}

/** Writes the files and the `.git` of a workspace, or of a submodule in it. */
async function fill(
  creation: Creation,
  workspace: Workspace,
  origin: Origin,
  settings: UserSettings,
): Promise<void> {
  const { store, isBackground = false } = creation
  const entries = checkOut(store, workspace, origin.commit, { isBackground, settings })
  await allFinished([
    entries,
    store.setBase(workspace, origin.commit),
    createOwnGit(store, workspace, origin, settings),
  ])
  if ((await entries).some(({ kind }) => kind === 'submodule'))
    await fillSubmodules(creation, workspace)
}

/** A submodule that the user has not checked out stays empty here too. */
async function fillSubmodules(creation: Creation, workspace: Workspace): Promise<void> {
  // Nothing has run in the workspace yet, so its index is still ours.
  const git = gitOnFiles(
    creation.store,
    workspace,
    workspace.path,
    join(workspace.path, '.git/index'),
  )
  const paths = []
  for (const [name, pointer] of submodulesIn(await git.records(['ls-files', '-z', '--stage']))) {
    const path = readablePath(name)
    paths.push(path)
    const submodule = submoduleOf(workspace, path)
    if (!existsSync(join(submodule.checkout, '.git'))) continue
    const commit = await fillSubmodule(creation, submodule, pointer)
    if (commit !== pointer) await git.bytes(['update-index', '--cacheinfo', '160000', commit, path])
    const config = formatConfig({ submodule: { active: `:(literal)${path}` } })
    await appendFile(join(workspace.path, '.git/config'), config)
  }
  await writeFile(placesOf(workspace).submodulePaths, paths.join('\0'))
}

/** Gives the commit that it checked out. */
async function fillSubmodule(
  creation: Creation,
  submodule: Workspace,
  pointer: string,
): Promise<string> {
  const { environment, store, withChanges } = creation
  const { checkout } = submodule
  const theirs = Git.asUser(environment, checkout)
  await assertSupported(theirs, `The submodule ${checkout}`)
  const commit = await theirs.ask([
    'rev-parse',
    '--verify',
    `${withChanges ? 'HEAD' : pointer}^{commit}`,
  ])
  if (commit === undefined) {
    throw new ColonyError('unsupported', `The submodule ${checkout} lacks the commit ${pointer}.`, {
      hint: 'Run git fetch in it, then spawn again.',
    })
  }
  const origin = { checkout, commit, branch: null }
  const settings = await readUserSettings(environment, checkout)
  await mkdir(placesOf(submodule).dir, { recursive: true })
  await allFinished([
    keepSettings(store, submodule, settings),
    store.fetchSubmodule(submodule, commit),
  ])
  await fill(creation, submodule, origin, settings)
  if (withChanges)
    await mirrorPaths(checkout, submodule.path, await listUncommitted(environment, origin))
  return commit
}

/** Gives a new workspace the files of `tree`, as uncommitted changes. */
async function seed(
  store: Store,
  workspace: Workspace,
  commit: string,
  tree: string,
  { lfsDir }: UserSettings,
): Promise<void> {
  const from = await treeOf(store.git, commit)
  if (from === tree) return
  if (lfsDir) await takeLfsObjects(store, blobsOf(await listChanges(store.git, from, tree)), lfsDir)
  await writeFiles(store, workspace, from, tree)
  await remove(placesOf(workspace).replaced)
  await replaceIndex(
    { store, workspace },
    { present: commit, commit },
    { from: { tree: from }, to: { tree } },
  )
}
