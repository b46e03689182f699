import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import type { Workspace } from '../../contracts/machine/index.ts'
import { joinRecords, remove, withEmptyIndex, type Git } from '../../shared/git/index.ts'
import { listStaged, readGitFile, withOwnObjects } from '../line/index.ts'
import { GitFolder } from '../refs/index.ts'
import {
  changesIn,
  gitOnFiles,
  listChanges,
  placesOf,
  readPrivateFiles,
  setEntries,
  type Store,
} from '../store/index.ts'
import {
  listChanged,
  listForced,
  listFreedFiles,
  listSubmoduleEdits,
  startScan,
} from '../workspaces/index.ts'
import { readOwnRefs } from './own-refs.ts'
import type { UserHistory } from './user-history.ts'

const searchTimeoutMs = 600_000

/** The uncommitted changes of a retired workspace, and how many of them the user lacks. */
export async function reviewFiles(
  store: Store,
  workspace: Workspace,
  history: UserHistory,
  head: string | undefined,
): Promise<{ changed: string[]; unmerged: number }> {
  const { retired, scratchIndex, statCache } = placesOf(workspace)
  if (!existsSync(retired)) return { changed: [], unmerged: 0 }
  const { git, base } = await startScan(store, workspace, retired)
  const changed = await listChangedPaths(git, workspace)

  // Only a file that a commit may have is read. The colony's last commits may be newer than `base`.
  const versions = await history.versionsSince(base, changed)
  for (const { path, after } of head ? await listChanges(history.git, base, head) : [])
    versions.set(path, [...(versions.get(path) ?? []), after])
  const known = changed.filter((path) => versions.has(path))
  const update = ['update-index', '--add', '--remove', '--replace', '--info-only', '-z', '--stdin']
  await git.attempt(update, joinRecords(known))
  const now = changesIn(await git.records(['diff-index', '--cached', '-z', '--no-renames', base]))
  const kept = now.filter(({ path, after }) => versions.get(path)?.includes(after))

  const inSubmodules = await listSubmoduleEdits(store, { ...workspace, path: retired }, base)
  await Promise.all([remove(scratchIndex), remove(statCache)])
  return { changed, unmerged: changed.length - kept.length + inSubmodules.length }
}

async function listChangedPaths(git: Git, workspace: Workspace): Promise<string[]> {
  const tracked = new Set(await git.records(['ls-files', '-z']))
  const paths = new Set([
    ...(await listChanged(git)).map(({ path }) => path),
    ...(await git.records(['ls-files', '-z', '--others', '--exclude-standard', '-x', '.jj'])),
    ...(await listForced(git, placesOf(workspace).retired)).filter((path) => !tracked.has(path)),
  ])
  const noWork = new Set([
    ...(await listFreedFiles(workspace)),
    ...(await readPrivateFiles(workspace)),
  ])
  return [...paths.difference(noWork)]
}

/** Counts the files whose staged version is neither on disk, nor in HEAD, nor the user's. */
export async function countOnlyStaged(
  store: Store,
  workspace: Workspace,
  history: UserHistory,
  head: string | undefined,
): Promise<number> {
  const { retired } = placesOf(workspace)
  const folder = new GitFolder(retired)
  if (head === undefined || !folder.stat('index')?.isFile()) return 0
  const git = withOwnObjects(
    gitOnFiles(store, workspace, retired, join(folder.path, 'index')),
    retired,
  )
  const staged = (await listStaged(git, head)).filter(({ after }) => after?.startsWith('100'))
  if (staged.length === 0) return 0
  const versions = await history.versionsSince(
    head,
    staged.map(({ path }) => path),
  )
  const own = staged.filter(({ path, after }) => !versions.get(path)?.includes(after))
  return withEmptyIndex(git, async (index) => {
    await setEntries(index, own, head.length)
    return (await listChanged(index)).length
  })
}

/** The folders with a repository that has commits or a stash of its own. No merge takes those. */
export async function listNestedRepositories(
  store: Store,
  workspace: Workspace,
): Promise<string[]> {
  const { retired } = placesOf(workspace)
  const search = ['-path', './.jj', '-prune', '-o', '-name', '.git', '-prune']
  const folders = (await find(retired, search)).map((path) => dirname(path))
  return folders.filter((folder) => folder !== '.' && hasOwnHistory(store, join(retired, folder)))
}

function hasOwnHistory(store: Store, root: string): boolean {
  // The commits of a linked worktree are in the colony's own repository.
  if (!new GitFolder(root).isUsable) return !readGitFile(root, '')?.includes('/.git/worktrees/')
  const { head, refs, stashes } = readOwnRefs(root)
  const tipsIn = (prefix: string) =>
    [...refs].flatMap(([name, id]) => (name.startsWith(prefix) ? id : []))
  const theirs = new Set(tipsIn('refs/remotes/'))
  const isOwn = (id: string) =>
    !theirs.has(id) && !existsSync(join(store.gitDir, 'refs/submodules', id))
  return stashes > 0 || [head ?? [], ...tipsIn('refs/heads/')].flat().some(isOwn)
}

export async function countDisplaced(workspace: Workspace): Promise<number> {
  return (await find(placesOf(workspace).displaced, ['!', '-type', 'd'])).length
}

export function hasBrokenGit(workspace: Workspace): boolean {
  const { dir, brokenGit } = placesOf(workspace)
  return existsSync(dir) && readdirSync(dir).some((name) => join(dir, name).startsWith(brokenGit))
}

async function find(cwd: string, tests: string[]): Promise<string[]> {
  if (!existsSync(cwd)) return []
  const { stdout } = await execa('find', ['.', ...tests, '-printf', '%P\\0'], {
    cwd,
    timeout: searchTimeoutMs,
  })
  return stdout.split('\0').slice(0, -1)
}
