import {
  listMarkedFiles,
  mergeTrees,
  treeOf,
  withoutOwnFiles,
  type Workspace,
} from '../../../machine/store/index.ts'
import type { Git } from '../../../shared/git/index.ts'
import { isAncestor, type CommitWriter, type Draft } from '../checkout/commits.ts'
import type { Candidate, MergeOptions } from './plan.ts'

export type OwnCommit = Required<Draft>

/** A line of commits that grows from `start`. With `isJoined`, the last also has the tip as a parent. */
interface Plan {
  start: string
  drafts: Draft[]
  isJoined: boolean
}

/** `ownTree` has the colony's files, and `tree` has them combined with those of `tip`. */
type Work = MergeOptions & { tip: string; ownTree: string; tree: string }

export async function planCommits(git: Git, workspace: Workspace, work: Work): Promise<Plan> {
  const { strategy, snapshot, tip, tree, message } = work
  if (strategy === 'squash') return { start: tip, drafts: [{ tree, message }], isJoined: false }
  if (strategy === 'rebase') {
    return { start: tip, drafts: await replay(git, workspace, work, tip), isJoined: false }
  }
  // A base that the branch lacks would bring commits along that the user has dropped.
  const start = (await isAncestor(git, snapshot.base, tip)) ? snapshot.base : tip
  const join = { tree, message: work.mergeMessage ?? `Merge colony ${work.colony}` }
  return { start, drafts: [...(await replay(git, workspace, work, start)), join], isJoined: true }
}

/** Gives the last commit, which has the candidate's files. */
export async function writeCommits(
  writer: CommitWriter,
  { start, drafts, isJoined }: Plan,
  { tip, tree, messages }: Candidate,
): Promise<string> {
  let head = start
  for (const [at, planned] of drafts.entries()) {
    const isLast = at === drafts.length - 1
    const draft = { ...planned, message: messages[at] ?? planned.message, ...(isLast && { tree }) }
    head = await writer.write(draft, isLast && isJoined ? [tip, head] : [head])
  }
  return head
}

/**
 * The agent's commits on top of `start`, then what it left uncommitted. A commit that cannot land
 * by itself, for a conflict or for markers that a later one clears up, is folded into the next.
 */
async function replay(git: Git, workspace: Workspace, work: Work, start: string) {
  const { base } = work.snapshot
  const drafts: Draft[] = []
  let lastTree = await treeOf(git, start)
  let folded: string[] = []
  const uncommitted = { tree: work.ownTree, message: work.message }
  for (const commit of [...(work.ownCommits ?? []), uncommitted]) {
    const own = await withoutOwnFiles(git, workspace, base, commit.tree)
    const { tree, conflicts } = await mergeTrees(git, base, start, own)
    if (conflicts.length > 0 || (await listMarkedFiles(git, base, own)).length > 0) {
      folded.push(commit.message)
    } else if (tree !== lastTree) {
      const message = [...folded, commit.message].map((text) => text.trim()).join('\n\n')
      drafts.push({ ...commit, tree, message })
      lastTree = tree
      folded = []
    }
  }
  return drafts
}
