import type { Change, Footprint, MergedTree } from '../../contracts/machine/index.ts'
import {
  commitTree,
  joinRecords,
  splitRecords,
  toolFailure,
  withEmptyIndex,
  type Git,
} from '../../shared/git/index.ts'
import { footprintOf } from './rules/footprint.ts'

/** With one date, a tree that is merged many times adds one commit to the store. */
const fixedDates = { GIT_AUTHOR_DATE: '@1 +0000', GIT_COMMITTER_DATE: '@1 +0000' }

export async function listChanges(git: Git, from: string, to: string): Promise<Change[]> {
  return changesIn(await git.records(['diff-tree', '-r', '-z', '--no-renames', from, to]))
}

/** Reads the records of one of git's raw diffs. */
export function changesIn(fields: string[]): Change[] {
  const entry = (mode = '', object = '') => (mode === '000000' ? null : `${mode} ${object}`)
  return fields.flatMap((path, at) => {
    if (at % 2 === 0) return []
    const [oldMode, newMode, oldObject, newObject] = (fields[at - 1] ?? '').slice(1).split(' ')
    return [{ path, before: entry(oldMode, oldObject), after: entry(newMode, newObject) }]
  })
}

/** The regular files' blobs that these changes bring. */
export function blobsOf(changes: Change[]): string[] {
  return changes.flatMap(({ after }) => /^100\d+ (.+)/.exec(after ?? '')?.[1] ?? [])
}

/**
 * Merges two trees that grew from the commit `base`, whatever their real ancestry, and touches no
 * file. (`merge-tree --merge-base` would need git 2.40.)
 */
export async function mergeTrees(
  git: Git,
  base: string,
  ours: string,
  theirs: string,
): Promise<MergedTree> {
  const hang = (tree: string) =>
    git.with(fixedDates).text(['commit-tree', '-p', base, `${tree}^{tree}`])
  const sides = await Promise.all([hang(ours), hang(theirs)])
  const command = ['merge-tree', '--write-tree', '-z', '--name-only', '--no-messages']
  const { stdout, stderr } = await git.attempt([...command, ...sides])
  const [tree, ...paths] = splitRecords(stdout)
  if (tree === undefined) throw toolFailure('git', stderr)
  // Where a file meets a folder, git reports the file under a name that it made up.
  const realPaths = paths.map((path) => path.replace(new RegExp(`~(${sides.join('|')})$`), ''))
  return { tree, conflicts: [...new Set(realPaths)] }
}

export function treeOf(git: Git, commit: string): Promise<string> {
  return git.text(['rev-parse', '--verify', `${commit}^{tree}`])
}

export async function readFootprint(git: Git, from: string, to: string): Promise<Footprint> {
  return footprintOf(await git.records(['diff-tree', '-r', '-t', '-z', '--no-renames', from, to]))
}

/** `tree` with other entries at some paths. */
export async function withEntries(
  git: Git,
  tree: string,
  entries: Pick<Change, 'path' | 'after'>[],
): Promise<string> {
  if (entries.length === 0) return tree
  return withEmptyIndex(git, async (index) => {
    await index.bytes(['read-tree', tree])
    await setEntries(index, entries, tree.length)
    return index.text(['write-tree'])
  })
}

/** Changes the index of `git`. Removals come first, since a file may have become a folder. */
export async function setEntries(
  git: Git,
  entries: Pick<Change, 'path' | 'after'>[],
  idLength: number,
): Promise<void> {
  if (entries.length === 0) return
  const lines = entries
    .toSorted((one, other) => Number(one.after !== null) - Number(other.after !== null))
    .map(({ path, after }) => `${after ?? `0 ${'0'.repeat(idLength)}`}\t${path}`)
  await git.bytes(['update-index', '-z', '--index-info'], joinRecords(lines))
}

/** A commit of Colony's own bookkeeping. The same arguments give the same commit. */
export function fixedCommit(
  git: Git,
  tree: string,
  parents: string[],
  message: string,
): Promise<string> {
  return commitTree(git.with(fixedDates), { tree, parents, message: `${message}\n` })
}

/** The changes from `from` to `to` on top of `onto`. A file that conflicts is left, or taken from `to`. */
export async function applyChanges(
  git: Git,
  { from, to, onto }: Record<'from' | 'to' | 'onto', string>,
  onConflict: 'leave' | 'take',
): Promise<string> {
  const { tree, conflicts } = await mergeTrees(git, from, onto, to)
  if (conflicts.length === 0) return tree
  // Where a file meets a folder, git puts the file beside it under a longer name.
  const isInConflict = (path: string) =>
    conflicts.some(
      (one) => path === one || path.startsWith(`${one}~`) || path.startsWith(`${one}/`),
    )
  const undone = (await listChanges(git, tree, onConflict === 'leave' ? onto : to)).filter(
    ({ path }) => isInConflict(path),
  )
  return withEntries(git, tree, undone)
}
