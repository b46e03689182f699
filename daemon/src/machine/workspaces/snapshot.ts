import type { Snapshot, Workspace } from '../../contracts/machine/index.ts'
import { allFinished, entryKind, joinRecords, type Git } from '../../shared/git/index.ts'
import { ownExcludes } from '../line/index.ts'
import { readPrivateFiles, type Store } from '../store/index.ts'
import { listForced, listTouched, refreshStatCache, startScan } from './scan.ts'
import { updateSubmodules } from './submodules.ts'
import { isVerbatim } from './verbatim.ts'

const maxAttempts = 3
/** Beyond this, it pays to find out once which of them are as they were. */
const maxTouchedFiles = 200

/**
 * The files as a tree, with the commit that the scan started from. Git takes it, not jj, which would leave out nested repositories and files that were
 * added by force, and would pass over `.gitattributes`.
 */
export async function takeSnapshot(store: Store, workspace: Workspace): Promise<Snapshot> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await readFiles(store, workspace)
    } catch (error) {
      // The colony may be running, and git gives up on a file that goes while it is being read.
      if (attempt === maxAttempts) throw error
    }
  }
}

async function readFiles(store: Store, workspace: Workspace): Promise<Snapshot> {
  const { base, git, submodules } = await startScan(store, workspace, workspace.path)
  const listings = [
    listTouched(git),
    listOthers(git, workspace.path),
    listForced(git, workspace.path),
  ] as const
  await allFinished([...listings])
  const [touched, others, forced] = await Promise.all(listings)
  if (touched.length > maxTouchedFiles) await refreshStatCache(git, workspace)

  const privateFiles = await readPrivateFiles(workspace)
  const isWork = (path: string) => !privateFiles.has(path)
  const deleted = touched
    .filter(({ isDeleted, path }) => isDeleted && isWork(path))
    .map(({ path }) => path)
  const modified = []
  for (const change of touched) {
    if (change.isDeleted || !isWork(change.path)) continue
    if (!(await isVerbatim(workspace.path, change))) modified.push(change.path)
  }
  await updateIndex(git, ['--force-remove'], deleted)
  const hasSubmodules = await updateSubmodules(git, workspace.path, submodules)

  // An entry hides what has taken its place, so a changed index needs a second look.
  const isOutdated = deleted.length > 0 || hasSubmodules
  const added = await withNestedFiles(
    git,
    workspace.path,
    isOutdated ? await listOthers(git, workspace.path) : others,
  )
  for (const path of forced) {
    if ((await entryKind(workspace.path, path)) === 'file') added.push(path)
  }
  await updateIndex(git, ['--add', '--remove', '--replace'], [...modified, ...added].filter(isWork))
  return { base, tree: await git.text(['write-tree']) }
}

function listOthers(git: Git, root: string): Promise<string[]> {
  return git.records([
    'ls-files',
    '-z',
    '--others',
    '--exclude-standard',
    ...ownExcludes(root),
    '-x',
    '.jj',
  ])
}

/**
 * Project generators often run `git init` in the folder that they make. Git looks into such a
 * folder only when the index has an entry there, so each gets one for as long as the listing takes.
 */
async function withNestedFiles(git: Git, root: string, paths: string[]): Promise<string[]> {
  const decoys = paths.filter((path) => path.endsWith('/')).map((path) => `${path}.colony-decoy`)
  if (decoys.length === 0) return paths

  const blob = await git.text(['hash-object', '--stdin'])
  const entries = decoys.map((path) => `100644 ${blob}\t${path}`)
  await git.bytes(['update-index', '-z', '--index-info'], joinRecords(entries))
  const allPaths = await withNestedFiles(git, root, await listOthers(git, root))
  await updateIndex(git, ['--force-remove'], decoys)
  return allPaths
}

async function updateIndex(git: Git, options: string[], paths: string[]): Promise<void> {
  if (paths.length === 0) return
  await git.bytes(['update-index', ...options, '-z', '--stdin'], joinRecords(paths))
}
