import { existsSync } from 'node:fs'
import { mkdir, rename, rmdir } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { ColonyError } from '#proto'
import type { Change, Move, Snapshot, Workspace } from '../../contracts/machine/index.ts'
import {
  bytePath,
  entryKind,
  joinRecords,
  readablePath,
  readIfPresent,
  remove,
  writeAtomically,
} from '../../shared/git/index.ts'
import { blobsOf, listChanges, placesOf, readPrivateFiles, type Store } from '../store/index.ts'
import { saveCheckpoint } from './checkpoints.ts'
import { gitOnFiles } from './git-config.ts'
import { takeLfsObjects } from './lfs.ts'
import { takeSnapshot } from './snapshot.ts'

/**
 * Changes the workspace's files and its base, and gives warnings. Once it has begun to write, a
 * crash cannot leave it half done: `finishMove` does the rest.
 */
export async function moveFiles(
  store: Store,
  workspace: Workspace,
  move: Move,
  userLfsDir: string | undefined,
): Promise<string[]> {
  const all = await listChanges(store.git, move.from.tree, move.to.tree)
  await assertUnedited(store, workspace, move.from, all)
  const changes = await writable(workspace, all)
  if (userLfsDir) await takeLfsObjects(store, blobsOf(changes), userLfsDir)
  const warnings = await displaceIgnored(store, workspace, changes)
  await writeAtomically(placesOf(workspace).move, JSON.stringify(move))
  await carryOut(store, workspace, move, changes)
  const submodules = all.filter(isOfSubmodule).map(({ path }) => readablePath(path))
  return [
    ...warnings,
    ...submodules.map((path) => `The files of the submodule ${path} stay as they were.`),
  ]
}

export async function finishMove(store: Store, workspace: Workspace): Promise<void> {
  const { move: note } = placesOf(workspace)
  if (!existsSync(note)) return
  const text = String(await readIfPresent(note))
  // A power cut can leave the note empty.
  if (text === '') return remove(note)
  const move = JSON.parse(text) as Move
  await saveCheckpoint(store, workspace, 'before finishing a change that was cut off')
  const changes = await listChanges(store.git, move.from.tree, move.to.tree)
  await carryOut(store, workspace, move, await writable(workspace, changes))
}

async function assertUnedited(
  store: Store,
  workspace: Workspace,
  from: Snapshot,
  changes: Change[],
) {
  const { tree } = await takeSnapshot(store, workspace)
  if (tree === from.tree) return
  const edited = new Set((await listChanges(store.git, from.tree, tree)).map(({ path }) => path))
  const clash = changes.find(({ path }) => edited.has(path))
  if (!clash) return
  throw new ColonyError('wrong_state', `${readablePath(clash.path)} is being edited just now.`, {
    hint: 'Nothing was changed. Try again when that has ended.',
  })
}

const isOfSubmodule = ({ before, after }: Change) =>
  [before, after].some((entry) => entry?.startsWith('160000'))

async function writable(workspace: Workspace, changes: Change[]): Promise<Change[]> {
  const privateFiles = await readPrivateFiles(workspace)
  return changes.filter((change) => !isOfSubmodule(change) && !privateFiles.has(change.path))
}

/** No snapshot has the ignored files that are in the way of new ones, so they are moved aside. */
async function displaceIgnored(store: Store, workspace: Workspace, changes: Change[]) {
  const root = workspace.path
  const going = new Set(changes.filter(({ after }) => after === null).map(({ path }) => path))
  const obstacles = new Set<string>()
  for (const { path } of changes.filter(({ before }) => before === null)) {
    for (let at = path; at !== '.'; at = dirname(at)) {
      if (!going.has(at) && (await entryKind(root, at)) === 'file') obstacles.add(at)
    }
    if ((await entryKind(root, path)) !== 'folder') continue
    const git = gitOnFiles(store, workspace, root, join(placesOf(workspace).dir, 'no-index'))
    const within = ['ls-files', '-z', '--others', '--', `:(literal)${readablePath(path)}`]
    for (const file of await git.records(within)) if (!going.has(file)) obstacles.add(file)
  }

  const aside = join(placesOf(workspace).displaced, String(Date.now()))
  for (const path of obstacles) {
    await mkdir(bytePath(aside, dirname(path)), { recursive: true })
    await rename(bytePath(root, path), bytePath(aside, path))
  }
  const [first] = obstacles
  if (first === undefined) return []
  return [`Ignored files were in the way, such as ${readablePath(first)}. They are now in ${aside}`]
}

async function carryOut(store: Store, workspace: Workspace, { to }: Move, changes: Change[]) {
  const { scratchIndex, move: note } = placesOf(workspace)
  const root = workspace.path
  const deleted = changes.filter(({ after }) => after === null).map(({ path }) => path)
  for (const path of deleted) {
    if ((await entryKind(root, path)) === 'file') await remove(bytePath(root, path))
  }
  await removeEmptied(root, deleted)

  await Promise.all([remove(scratchIndex), remove(`${scratchIndex}.lock`)])
  const git = gitOnFiles(store, workspace, root, scratchIndex)
  await git.bytes(['read-tree', to.tree])
  const written = changes.filter(({ after }) => after !== null).map(({ path }) => path)
  // The attributes on disk decide how the other files are written.
  const { attributes, others } = Object.groupBy(written, (path) =>
    basename(path) === '.gitattributes' ? 'attributes' : 'others',
  )
  for (const paths of [attributes, others]) {
    if (paths) await git.bytes(['checkout-index', '--force', '-z', '--stdin'], joinRecords(paths))
  }
  await store.setBase(workspace, to.base)
  await remove(note)
}

async function removeEmptied(root: string, deleted: string[]): Promise<void> {
  for (let folder of new Set(deleted.map(dirname))) {
    for (; folder !== '.'; folder = dirname(folder)) {
      if ((await entryKind(root, folder)) === 'folder') {
        await rmdir(bytePath(root, folder)).catch(() => undefined)
      }
    }
  }
}
