import { objectIn, toolFailure, type Git } from '../../shared/git/index.ts'
import { commitsOfOthers } from '../marks/index.ts'
import {
  applyChanges,
  fixedCommit,
  listChanges,
  mergeTrees,
  treeOf,
  withEntries,
} from '../store/index.ts'
import { missingFrom } from './landings.ts'
import { holdersOf, type Ancestry, type LandingNote, type LineNotes } from './notes.ts'

/** Nothing if `heads` share no history with the target. */
export async function findAncestry(
  git: Git,
  heads: string[],
  notes: LineNotes,
): Promise<Ancestry | undefined> {
  const { lost = [], standing = [] } = Object.groupBy(notes.landings, ({ isLost }) =>
    isLost ? 'lost' : 'standing',
  )
  let fork = await findFork(git, heads, commitsOfOthers(notes))
  if (fork === undefined) return undefined

  // A merge that the target has lost is the colony's own again: as its commits, if the line starts
  // right after them, and otherwise as edits.
  for (const { from, to } of lost.toReversed()) {
    const landed = (await git.text(['rev-list', to, `^${from}`])).split('\n')
    if (landed.includes(fork)) fork = (await mergeBases(git, fork, [from]))[0] ?? from
  }
  const missing = await missingFrom(git, fork, notes.landings.flatMap(commitsOf))
  let base = fork
  for (const landing of lost.toReversed()) {
    const { from, to, revert } = landing
    if (
      holdersOf(landing).every((commit) => missing.has(commit)) ||
      (revert && !missing.has(revert))
    )
      continue
    // A file that others have changed since goes back too. It may then conflict, but it is not lost.
    const tree = await applyChanges(git, { from: to, to: from, onto: base }, 'take')
    if (tree !== (await treeOf(git, base)))
      base = await fixedCommit(git, tree, [base], 'Take back a merge')
  }
  const ahead = standing.filter((landing) =>
    commitsOf(landing).every((commit) => missing.has(commit)),
  )
  return { fork, base, ahead: ahead.map(({ from, to }) => ({ from, to })) }
}

/**
 * After a rewind, the base lacks merges that the colony has made since. It must not conflict with
 * those, nor show them as new. So the base gets their version of each file that the colony has in
 * that version or in one that would conflict. Other files stay merged.
 */
export async function withOwnMerges(
  git: Git,
  { base, ahead }: Ancestry,
  tree: string,
): Promise<string> {
  if (ahead.length === 0) return base
  const baseTree = await treeOf(git, base)
  let landed = baseTree
  for (const { from, to } of ahead)
    landed = await applyChanges(git, { from, to, onto: landed }, 'leave')
  const conflicts = new Set((await mergeTrees(git, base, landed, tree)).conflicts)
  const differing = new Set((await listChanges(git, landed, tree)).map(({ path }) => path))
  const taken = (await listChanges(git, base, landed)).filter(
    ({ path }) => conflicts.has(path) || !differing.has(path),
  )
  if (taken.length === 0) return base
  return fixedCommit(
    git,
    await withEntries(git, baseTree, taken),
    [base],
    'Work that is merged already',
  )
}

/** A branch with a history of its own has deleted nothing: it never had the files that it lacks. */
export async function withoutMissing(git: Git, base: string, tree: string): Promise<string> {
  const missing = (await listChanges(git, base, tree)).filter(({ after }) => after === null)
  if (missing.length === 0) return base
  return fixedCommit(
    git,
    await withEntries(git, await treeOf(git, base), missing),
    [],
    'The files that it shares',
  )
}

/** Where the line has met the history of others more than once, this joins those places. */
async function findFork(git: Git, heads: string[], others: string[]): Promise<string | undefined> {
  const found = []
  for (const head of heads) found.push(...(await mergeBases(git, head, others)))
  if (found.length <= 1) return found[0]
  const newest = (await git.text(['merge-base', '--independent', ...new Set(found)]))
    .split('\n')
    .sort()
  let fork = newest[0] ?? ''
  for (const other of newest.slice(1)) {
    const merge = [
      'merge-tree',
      '--write-tree',
      '--no-messages',
      '--allow-unrelated-histories',
      fork,
      other,
    ]
    const { stdout, stderr } = await git.attempt(merge)
    const tree = objectIn(stdout.toString().split('\n')[0] ?? '')
    if (!tree) throw toolFailure('git', stderr)
    fork = await fixedCommit(git, tree, [fork, other], 'Join the work of others')
  }
  return fork
}

export async function mergeBases(git: Git, head: string, others: string[]): Promise<string[]> {
  if (others.includes(head)) return [head]
  if (others.length === 0) return []
  const { exitCode, stdout, stderr } = await git.attempt([
    'merge-base',
    '--all',
    head,
    ...new Set(others),
  ])
  // With 1 and no complaint, git says that there is none.
  if (exitCode !== 0 && (exitCode !== 1 || stderr !== '')) throw toolFailure('git', stderr)
  return stdout.toString().split('\n').filter(Boolean)
}

/** Each of these has the merge in it, or has taken it back. */
const commitsOf = (landing: LandingNote) => [
  ...holdersOf(landing),
  landing.base,
  landing.revert ?? landing.to,
]
