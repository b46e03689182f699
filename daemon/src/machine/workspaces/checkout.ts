import { mkdir, readFile, stat, utimes, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import type { Workspace } from '../../contracts/machine/index.ts'
import { readablePath, remove, type UserSettings } from '../../shared/git/index.ts'
import { gitOnFiles, placesOf, type Store } from '../store/index.ts'
import { readIndexEntries, type IndexEntry } from './index-file.ts'
import { fillLfsFiles, withoutLfs } from './lfs.ts'
import { noteStatCache } from './scan.ts'

/**
 * Has git write the files. What it learns about them on the way goes to the snapshots and the
 * workspace's own git, so that neither starts cold.
 */
export async function checkOut(
  store: Store,
  workspace: Workspace,
  commit: string,
  { isBackground, settings }: { isBackground: boolean; settings: UserSettings },
): Promise<IndexEntry[]> {
  const { path } = workspace
  const { statCache, statCacheNote } = placesOf(workspace)
  await Promise.all([statCacheNote, statCache, `${statCache}.lock`].map(remove))
  const git = gitOnFiles(store, workspace, path, statCache)
  const readTree = [...withoutLfs, '-c', 'index.version=2', 'read-tree', '--reset', '-u', commit]
  if (isBackground) await git.inBackground(readTree)
  else await git.bytes(['-c', 'checkout.workers=0', ...readTree])

  const readIndex = async () => {
    const [index, { mtime }] = await Promise.all([readFile(statCache), stat(statCache)])
    return { index, mtime, entries: readIndexEntries(index, commit.length / 2) }
  }
  const first = await readIndex()
  first.entries.forEach(assertNotFromJj)
  const hasLfsFiles = await fillLfsFiles(git, store, workspace, first.entries, settings)
  const { index, mtime, entries } = hasLfsFiles ? await readIndex() : first
  // With submodules, the first scan has more to do to this index.
  if (entries.every(({ kind }) => kind !== 'submodule')) {
    await noteStatCache(workspace, { base: commit, submodules: [] })
  }
  await mkdir(join(path, '.git'), { recursive: true })
  await writeFile(join(path, '.git/index'), index)
  // By an index's own time, git knows which entries it cannot trust.
  await utimes(join(path, '.git/index'), mtime, mtime)
  return entries
}

function assertNotFromJj({ path }: IndexEntry): void {
  const name = path.toString('latin1')
  if (name.startsWith('.jjconflict-')) {
    throw new ColonyError('unsupported', 'The commit to start from has unresolved jj conflicts.', {
      hint: 'Resolve them, or choose another commit with --from.',
    })
  }
  if (!/^\.jj(\/|$)/.test(name)) return
  throw new ColonyError('unsupported', `The file name ${readablePath(name)} is one of jj's own.`, {
    hint: 'Take it out of the repository with git rm -r --cached .jj, commit, and spawn again.',
  })
}
