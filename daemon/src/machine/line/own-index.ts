import { existsSync } from 'node:fs'
import { link, lstat, rename } from 'node:fs/promises'
import { join } from 'node:path'
import type { Change } from '../../contracts/machine/index.ts'
import {
  allFinished,
  ancestorsOf,
  commitTree,
  remove,
  splitRecords,
  unlessMissing,
  withEmptyIndex,
  type Git,
} from '../../shared/git/index.ts'
import {
  changesIn,
  gitOnFiles,
  listChanges,
  placesOf,
  setEntries,
  treeOf,
  withEntries,
} from '../store/index.ts'
import { keepCommit, readGitFile } from './git-files.ts'
import { withOwnObjects } from './objects.ts'
import { readMergeHeads } from './operation.ts'
import type { LineScope } from './own-work.ts'

/**
 * Gives the colony's git the index of `commit`. The files of the move's tree that only an index can
 * make work of, which are ignored ones and submodules, are staged.
 */
export async function replaceIndex(
  { store, workspace }: Pick<LineScope, 'store' | 'workspace'>,
  { present, commit }: { present: string; commit: string },
  {
    from,
    to: { tree },
    keepsStaged = false,
  }: Record<'from' | 'to', { tree: string }> & { keepsStaged?: boolean },
): Promise<void> {
  const root = workspace.path
  const index = join(root, '.git/index')
  const draft = join(placesOf(workspace).dir, 'own-index')
  await allFinished([remove(draft), remove(`${draft}.lock`)])
  const git = withOwnObjects(gitOnFiles(store, workspace, root, draft), root)
  // A link keeps what git knows of the files, and the index's own time.
  if ((await unlessMissing(lstat(index)))?.isFile()) await link(index, draft)
  const wasStaged = existsSync(draft) ? await listStaged(git, present) : []
  const staged =
    keepsStaged && readMergeHeads(root).length === 0
      ? await stillFitting(git, wasStaged, present, commit)
      : []
  await keepDropped(
    store.git,
    root,
    wasStaged.filter((one) => !staged.includes(one)),
    { present, tree: from.tree },
  )
  if ((await git.ask(['read-tree', '--reset', commit])) === undefined) {
    await remove(draft)
    await git.bytes(['read-tree', commit])
  }
  await setEntries(
    git,
    [...(await listIndexOnly(git, root, commit, tree)), ...staged],
    commit.length,
  )
  await git.attempt(['update-index', '-q', '--ignore-submodules', '--refresh'])
  await rename(draft, index)
}

/** The workspace's own list of ignored files, as flags for `git ls-files`. */
export function ownExcludes(root: string): string[] {
  return readGitFile(root, 'info/exclude') === undefined
    ? []
    : [`--exclude-from=${join(root, '.git/info/exclude')}`]
}

export async function listStaged(git: Git, present: string): Promise<Change[]> {
  const { exitCode, stdout } = await git.attempt([
    'diff-index',
    '--cached',
    '-z',
    '--no-renames',
    '--ita-invisible-in-index',
    '--diff-filter=u',
    present,
  ])
  return exitCode === 0 ? changesIn(splitRecords(stdout)) : []
}

/** A version that is only staged is in no checkpoint, so it gets a commit in the colony's git. */
async function keepDropped(
  storeGit: Git,
  root: string,
  dropped: Change[],
  { present, tree }: Record<'present' | 'tree', string>,
): Promise<void> {
  if (dropped.length === 0) return
  const inFiles = new Map(
    (await listChanges(storeGit, present, tree)).map(({ path, after }) => [path, after]),
  )
  const only = dropped.filter(
    ({ path, after }) => after?.startsWith('100') && after !== inFiles.get(path),
  )
  if (only.length === 0) return
  const git = storeGit.with({ GIT_OBJECT_DIRECTORY: join(root, '.git/objects') })
  const staged = await withEntries(git, await treeOf(git, present), only)
  await keepCommit(
    root,
    await commitTree(git, { tree: staged, parents: [present], message: 'What was staged\n' }),
  )
}

/** What is staged in files that are the same in both commits. */
async function stillFitting(
  git: Git,
  staged: Change[],
  present: string,
  commit: string,
): Promise<Change[]> {
  if (staged.length === 0) return []
  const moved = (await listChanges(git, present, commit)).map(({ path }) => path)
  const inTheWay = new Set([...moved, ...moved.flatMap(ancestorsOf)])
  const changed = new Set(moved)
  return staged.filter(
    ({ path }) => !inTheWay.has(path) && !ancestorsOf(path).some((dir) => changed.has(dir)),
  )
}

async function listIndexOnly(
  git: Git,
  root: string,
  commit: string,
  tree: string,
): Promise<Change[]> {
  const changes = await listChanges(git, commit, tree)
  const added = changes.filter(({ before }) => before === null)
  const ignored = await withEmptyIndex(git, async (index) => {
    if (added.length === 0) return new Set<string>()
    await setEntries(index, added, commit.length)
    return new Set(
      await index.records([
        'ls-files',
        '-z',
        '--cached',
        '--ignored',
        '--exclude-standard',
        ...ownExcludes(root),
      ]),
    )
  })
  return changes.filter(
    ({ path, before, after }) => ignored.has(path) || (after ?? before)?.startsWith('160000'),
  )
}
