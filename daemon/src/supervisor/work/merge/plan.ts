import { commitWriter, type CommitWriter } from '../checkout/commits.ts'
import { findTarget, type Target } from '../checkout/target.ts'
import type { MergeWork } from './read.ts'
import { conflictMarkers, conflicts } from './refusals.ts'
import { planCommits, type CommitPlan } from './strategies.ts'

/** What would land on the target as it is now. It is all in the store, so a refusal changes nothing. */
export interface MergePlan {
  onto: Target
  writer: CommitWriter
  /** The target's files and the colony's, combined. */
  tree: string
  tipTree: string
  /** The target has all of the work already, so there are no commits to make. */
  isOnTarget: boolean
  commits: CommitPlan
  /** The colony's files as one commit on its base. */
  workCommit: string
}

/** Refuses conflicts, and the markers of earlier ones. */
export async function planMerge(work: MergeWork): Promise<MergePlan> {
  const { project, target, base, ownTree, message } = work
  const { environment, workspace, store } = project
  const { name } = work.colony.record
  const onto = await findTarget(environment, workspace.checkout, target)
  const writer = await commitWriter(project)
  await store.fetch(onto.tip)
  const tipTree = await store.treeOf(onto.tip)

  // From the base, only the colony's own changes count, even after the user has rewritten the branch.
  const { tree, conflicts: paths } = await store.mergeTrees(base, tipTree, ownTree)
  if (paths.length > 0) throw conflicts(name, target, paths)
  const isOnTarget = tree === tipTree
  const marked = isOnTarget ? [] : await store.listMarkedFiles(base, ownTree)
  if (marked.length > 0) throw conflictMarkers(name, marked)

  const commits = await planCommits(work, onto.tip, tree)
  const workCommit = await writer.unsigned({ tree: ownTree, message }, [base])
  return { onto, writer, tree, tipTree, isOnTarget, commits, workCommit }
}
