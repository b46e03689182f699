import { link, lstat, readFile, rename } from 'node:fs/promises'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import {
  joinRecords,
  remove,
  splitRecords,
  unlessMissing,
  writeAtomically,
  type Git,
} from '../../shared/git/index.ts'
import { ownExcludes } from '../line/index.ts'
import { gitOnFiles, placesOf, type Store } from '../store/index.ts'

/** Git's view of a workspace's files, through the store's config and an index of our own. */
interface Scan {
  base: string
  /** Its index starts out as the base. */
  git: Git
  /** The base's submodules, which this git has been told never to open. */
  submodules: string[]
}

export interface TouchedFile {
  path: string
  isDeleted: boolean
  /** What the index has for it, if it is a regular file whose mode has not changed. */
  blob: string | undefined
}

interface StatCacheNote {
  base: string
  submodules: string[]
}

/** The scan uses the workspace's scratch index, so there can be only one at a time. */
export async function startScan(store: Store, workspace: Workspace, root: string): Promise<Scan> {
  const { scratchIndex, statCache, statCacheNote } = placesOf(workspace)
  await Promise.all([remove(scratchIndex), remove(`${scratchIndex}.lock`)])
  const git = gitOnFiles(store, workspace, root, scratchIndex)
  const [base, note] = await Promise.all([
    store.baseOf(workspace),
    readNote(workspace),
    // A link keeps the index's own time, by which git knows which entries it cannot trust.
    unlessMissing(link(statCache, scratchIndex)),
  ])
  if (note?.base === base) {
    if (!note.isSettled) await refreshStatCache(git, workspace)
    return { base, git, submodules: note.submodules }
  }

  await remove(statCacheNote)
  await git.bytes(['read-tree', '--reset', base])
  const submodules = [...submodulesIn(await git.records(['ls-files', '-z', '--stage'])).keys()]
  if (submodules.length > 0) {
    await git.bytes(['update-index', '--skip-worktree', '-z', '--stdin'], joinRecords(submodules))
  }
  await refreshStatCache(git, workspace)
  await noteStatCache(workspace, { base, submodules })
  return { base, git, submodules }
}

export function noteStatCache(workspace: Workspace, note: StatCacheNote): Promise<void> {
  return writeAtomically(placesOf(workspace).statCacheNote, JSON.stringify(note))
}

/** Keeps what git learns of unchanged files. The scan's index must still be the base. */
export async function refreshStatCache(git: Git, workspace: Workspace): Promise<void> {
  const { scratchIndex, statCache } = placesOf(workspace)
  await git.bytes(['update-index', '-q', '--ignore-submodules', '--refresh', '--force-write-index'])
  await rename(scratchIndex, statCache)
  await link(statCache, scratchIndex)
}

/** Git reads files again that are from the same second as the index, until it writes a later one. */
async function readNote(workspace: Workspace) {
  const { statCache, statCacheNote } = placesOf(workspace)
  const found = await unlessMissing(
    Promise.all([readFile(statCacheNote, 'utf8'), lstat(statCacheNote), lstat(statCache)]),
  )
  // A power cut can leave the note empty.
  if (!found?.[0]) return undefined
  const [text, note, index] = found
  const isSettled = Math.floor(index.mtimeMs / 1000) > Math.floor(note.mtimeMs / 1000)
  return { ...(JSON.parse(text) as StatCacheNote), isSettled }
}

/** The files in the index that differ on disk. */
export async function listChanged(git: Git): Promise<TouchedFile[]> {
  await git.bytes(['update-index', '-q', '--ignore-submodules', '--refresh'])
  return listTouched(git)
}

/** Quicker than `listChanged`, but includes files that were written with the same content. */
export async function listTouched(git: Git): Promise<TouchedFile[]> {
  const fields = await git.records(['diff-files', '-z', '--raw'])
  return fields.flatMap((path, at) => {
    if (at % 2 === 0) return []
    const [oldMode, mode, blob, , status] = (fields[at - 1] ?? '').slice(1).split(' ')
    const isSameKind = mode === oldMode && mode?.startsWith('100')
    return [{ path, isDeleted: status === 'D', blob: isSameKind ? blob : undefined }]
  })
}

/** The ignored files that the agent tracks all the same (`git add --force`). */
export async function listForced(git: Git, root: string): Promise<string[]> {
  const paths = await readAgentIndex(git, root, [
    '--cached',
    '--ignored',
    '--exclude-standard',
    ...ownExcludes(root),
  ])
  return (paths ?? []).filter((path) => !path.startsWith('.jj/'))
}

/** `git ls-files` on the agent's index alone, without the rest of its `.git`, if it can be read. */
export async function readAgentIndex(git: Git, root: string, options: string[]) {
  const index = join(root, '.git/index')
  if (!(await unlessMissing(lstat(index)))?.isFile()) return undefined
  const listing = await git.with({ GIT_INDEX_FILE: index }).attempt(['ls-files', '-z', ...options])
  return listing.exitCode === 0 ? splitRecords(listing.stdout) : undefined
}

/** Each submodule's commit by its path, from the records of `git ls-files --stage`. */
export function submodulesIn(entries: string[]): Map<string, string> {
  return new Map(
    entries
      .filter((entry) => entry.startsWith('160000 '))
      .map((entry) => [entry.slice(entry.indexOf('\t') + 1), entry.split(' ')[1] ?? '']),
  )
}
