import { linkSync, renameSync } from 'node:fs'
import { lstat, mkdir, rename, rmdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { Change, Workspace } from '../../contracts/machine/index.ts'
import {
  allFinished,
  ancestorsOf,
  bytePath,
  entryKind,
  joinRecords,
  remove,
  unlessMissing,
} from '../../shared/git/index.ts'
import { gitOnFiles, listChanges, placesOf, readPrivateFiles, type Store } from '../store/index.ts'
import { Displaced, displaceIgnored } from './ignored.ts'
import { isVerbatim } from './verbatim.ts'

/**
 * Changes the files from one tree to another. No file is overwritten or cut short: each new one is
 * written elsewhere first, and the old one is moved away and looked at afterwards. Gives `from` with
 * the edits that turned up in that way, which are then no longer in the workspace.
 */
export async function writeFiles(
  store: Store,
  workspace: Workspace,
  from: string,
  to: string,
  onWriting?: () => Promise<void>,
) {
  const { incoming, replaced, scratchIndex } = placesOf(workspace)
  const root = workspace.path
  const changes = await writable(workspace, await listChanges(store.git, from, to))
  const written = changes.filter(({ after }) => after !== null).map(({ path }) => path)
  const deleted = changes.filter(({ after }) => after === null).map(({ path }) => path)
  await allFinished([incoming, replaced, scratchIndex, `${scratchIndex}.lock`].map(remove))
  try {
    await mkdir(incoming)
    // With no `.gitattributes` in that folder, git reads those of the new tree.
    const git = gitOnFiles(store, workspace, incoming, scratchIndex)
    if (written.length > 0) {
      await git.bytes(['read-tree', to])
      await git.bytes(['checkout-index', '--force', '-z', '--stdin'], joinRecords(written))
    }
    await onWriting?.()
    const displaced = new Displaced(workspace)
    await displaceIgnored(store, workspace, changes, displaced)
    for (const path of deleted) {
      if ((await entryKind(root, path)) === 'file') await takeAway(workspace, path, displaced)
    }
    await removeEmptied(root, deleted)
    for (const path of written) await putInPlace(workspace, path, displaced)
    return {
      edited: await withReplaced(store, workspace, from, changes),
      warnings: displaced.warnings,
    }
  } finally {
    await remove(incoming)
  }
}

/** `tree` with those of the replaced files that were not as `changes` expected them. */
export async function withReplaced(
  store: Store,
  workspace: Workspace,
  tree: string,
  changes: Change[],
): Promise<string> {
  const { replaced, scratchIndex } = placesOf(workspace)
  const edited = []
  for (const { path, before } of changes) {
    if ((await entryKind(replaced, path)) !== 'file') continue
    const stats = await lstat(bytePath(replaced, path))
    const [mode, blob] = before?.split(' ') ?? []
    const hasMode = stats.isFile() && mode === (stats.mode & 0o100 ? '100755' : '100644')
    if (hasMode && (await isVerbatim(replaced, { path, blob, isDeleted: false }))) continue
    if (stats.isFile() || stats.isSymbolicLink()) edited.push(path)
  }
  if (edited.length === 0) return tree
  const git = gitOnFiles(store, workspace, replaced, scratchIndex)
  await allFinished([scratchIndex, `${scratchIndex}.lock`].map(remove))
  await git.bytes(['read-tree', tree])
  await git.bytes(['update-index', '--add', '--replace', '-z', '--stdin'], joinRecords(edited))
  return git.text(['write-tree'])
}

/** A link fails where a rename would overwrite, so a file that is saved in between is not lost. */
async function putInPlace(workspace: Workspace, path: string, displaced: Displaced): Promise<void> {
  const { incoming, replaced } = placesOf(workspace)
  const root = workspace.path
  const [source, target] = [bytePath(incoming, path), bytePath(root, path)]
  for (const folder of ancestorsOf(path)) {
    const kind = await entryKind(root, folder)
    if (kind === 'file') await displaced.add(folder)
    if (kind !== 'folder') await mkdir(bytePath(root, folder), { recursive: true })
  }
  for (;;) {
    const kind = await entryKind(root, path)
    if (kind === 'folder') await rmdir(target).catch(() => displaced.add(path))
    const isFree = kind === 'file' && (await prepareRoom(replaced, path))
    if (kind === 'file' && !isFree) await displaced.add(path)
    try {
      // With no pause between them, the file is missing only for microseconds.
      if (isFree) renameSync(target, bytePath(replaced, path))
      linkSync(source, target)
      return
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException
      if (code !== (syscall === 'rename' ? 'ENOENT' : 'EEXIST')) throw error
    }
  }
}

async function takeAway(workspace: Workspace, path: string, displaced: Displaced): Promise<void> {
  const { replaced } = placesOf(workspace)
  if (!(await prepareRoom(replaced, path))) return displaced.add(path)
  await unlessMissing(rename(bytePath(workspace.path, path), bytePath(replaced, path)))
}

/** False if something that was replaced earlier is at that path, or in place of a folder above it. */
async function prepareRoom(replaced: string, path: string): Promise<boolean> {
  for (const folder of ancestorsOf(path))
    if ((await entryKind(replaced, folder)) === 'file') return false
  await mkdir(bytePath(replaced, dirname(path)), { recursive: true })
  return (await entryKind(replaced, path)) === 'none'
}

export const isOfSubmodule = ({ before, after }: Change) =>
  [before, after].some((entry) => entry?.startsWith('160000'))

async function writable(workspace: Workspace, changes: Change[]): Promise<Change[]> {
  const privateFiles = await readPrivateFiles(workspace)
  return changes.filter((change) => !isOfSubmodule(change) && !privateFiles.has(change.path))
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
