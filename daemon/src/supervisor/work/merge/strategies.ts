import type { CommitWriter, Draft } from '../checkout/commits.ts'
import type { MergeWork } from './read.ts'

/** A line of commits that grows from `start`. With `isJoined`, the last also has the tip as a parent. */
export interface CommitPlan {
  start: string
  drafts: Draft[]
  isJoined: boolean
}

/** `tree` has the colony's files combined with those of `tip`. */
export async function planCommits(work: MergeWork, tip: string, tree: string): Promise<CommitPlan> {
  const { strategy, base, message, project } = work
  if (strategy === 'squash') return { start: tip, drafts: [{ tree, message }], isJoined: false }
  if (strategy === 'rebase') {
    return { start: tip, drafts: await replay(work, tip), isJoined: false }
  }
  // A base that the branch lacks would bring commits along that the user has dropped.
  const start = (await project.store.isAncestor(base, tip)) ? base : tip
  const join = { tree, message: work.mergeMessage ?? `Merge colony ${work.colony.record.name}` }
  return { start, drafts: [...(await replay(work, start)), join], isJoined: true }
}

/** Gives the last commit, which has the files of `tree`. */
export async function writeCommits(
  writer: CommitWriter,
  { start, drafts, isJoined }: CommitPlan,
  { tip, tree, messages }: { tip: string; tree: string; messages: string[] },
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
async function replay(work: MergeWork, start: string) {
  const { store, workspace } = work.project
  const drafts: Draft[] = []
  let lastTree = await store.treeOf(start)
  let folded: string[] = []
  const uncommitted = {
    base: work.base,
    tree: work.ownTree,
    message: work.message,
    author: undefined,
  }
  for (const { base, author, ...commit } of [...work.ownCommits, uncommitted]) {
    const own = await store.withoutOwnFiles(workspace, base, commit.tree)
    const { tree, conflicts } = await store.mergeTrees(base, start, own)
    if (conflicts.length > 0 || (await store.listMarkedFiles(base, own)).length > 0) {
      folded.push(commit.message)
    } else if (tree !== lastTree) {
      const message = [...folded, commit.message].map((text) => text.trim()).join('\n\n')
      // Colony's own commits, such as a parent's uncommitted work, become the user's.
      drafts.push({
        tree,
        message,
        ...(author && author.email !== 'colony@localhost' && { author }),
      })
      lastTree = tree
      folded = []
    }
  }
  return drafts
}
