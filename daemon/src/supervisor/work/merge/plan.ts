import { ColonyError, type Merge, type MergeStrategy } from '#proto'
import { describeChanges, warnOfSubmoduleEdits } from '../../../machine/diffs/index.ts'
import {
  listMarkedFiles,
  mergeTrees,
  treeOf,
  withoutOwnFiles,
  type Workspace,
} from '../../../machine/store/index.ts'
import type { Snapshot, Workspaces } from '../../../machine/workspaces/index.ts'
import type { Git } from '../../../shared/git/index.ts'
import { commitWriter } from '../checkout/commits.ts'
import { warnOfWorkingCopy } from '../checkout/jj.ts'
import { land, type BranchMove } from '../checkout/move-branch.ts'
import { findTarget } from '../checkout/target.ts'
import { conflictMarkers, conflicts, keptMoving, nothingToMerge } from './refusals.ts'
import { planCommits, writeCommits, type OwnCommit } from './strategies.ts'

export const maxAttempts = 5

/** What would land on `tip`: the files, and the message of each new commit. */
export interface Candidate {
  tip: string
  tree: string
  messages: string[]
}

export interface MergeOptions {
  colony: string
  target: string
  snapshot: Snapshot
  strategy: MergeStrategy
  /** For the changes that none of `ownCommits` has. */
  message: string
  mergeMessage?: string
  /** The agent's commits since the base, oldest first. */
  ownCommits?: OwnCommit[]
  /** Throws to refuse the candidate, and may amend it. */
  vet?: (candidate: Candidate) => Promise<Candidate>
  /** Moves the branch with `carryOut`, unless it stays where it is, and then the colony's base. */
  settle: (move: BranchMove) => Promise<boolean>
}

/**
 * Lands a snapshot on the target branch. Call it in the store's turn for merges. The commits are
 * worked out in the store, so a refusal leaves the user's repository as it was.
 */
export async function mergeSnapshot(
  workspaces: Workspaces,
  workspace: Workspace,
  options: MergeOptions,
): Promise<Merge> {
  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const merge = await mergeOntoTip(workspaces, workspace, options)
    if (merge) return merge
  }
  throw keptMoving(options.target)
}

/** Moves the branch. False, with nothing done, if the branch has moved. */
export async function carryOut(
  workspaces: Workspaces,
  workspace: Workspace,
  { branch, from, to, reason }: BranchMove,
  lockPatienceMs?: number,
): Promise<boolean> {
  const target = await findTarget(workspaces, workspace.checkout, branch)
  if (target.tip !== from) return false
  return land(workspaces, workspace, target, { commit: to, reason, lockPatienceMs })
}

/** Returns undefined when the branch moved before the commit could land. */
async function mergeOntoTip(
  workspaces: Workspaces,
  workspace: Workspace,
  options: MergeOptions,
): Promise<Merge | undefined> {
  const { colony, target: branch, snapshot, strategy } = options
  const { base } = snapshot
  const store = workspaces.storeOf(workspace)
  const { git } = store
  const warnings = await warnOfSubmoduleEdits(workspaces, workspace, snapshot)
  const ownTree = await withoutOwnFiles(git, workspace, base, snapshot.tree)
  if (ownTree === (await treeOf(git, base))) {
    throw nothingToMerge(colony, `${colony} has no changes to merge.`, warnings)
  }
  const target = await findTarget(workspaces, workspace.checkout, branch)
  const { tip } = target
  const writer = await commitWriter(workspaces, workspace)

  await store.fetch(tip)
  const tipTree = await treeOf(git, tip)
  const work = await writer.unsigned({ tree: ownTree, message: options.message }, [base])
  const marked = await listMarkedFiles(git, base, ownTree)
  // From the base, only the colony's own changes count, even after the user has rewritten the branch.
  const merged = await mergeTrees(git, base, tipTree, ownTree)
  if (merged.conflicts.length > 0) throw conflicts(colony, branch, merged.conflicts)
  if (merged.tree === tipTree) {
    await options.settle({ branch, from: tip, to: tip, reason: '', base: work })
    throw nothingToMerge(colony, `${branch} already has all the changes of ${colony}.`, warnings)
  }
  if (marked.length > 0) throw conflictMarkers(colony, marked)

  const plan = await planCommits(git, workspace, { ...options, tip, ownTree, tree: merged.tree })
  const candidate = { tip, tree: merged.tree, messages: plan.drafts.map(({ message }) => message) }
  const vetted = (await options.vet?.(candidate)) ?? candidate
  const tree =
    vetted.tree === merged.tree ? merged.tree : await admit(git, workspace, colony, vetted)
  if (tree === tipTree) {
    const message = `The commit hooks took back all the changes of ${colony}.`
    throw new ColonyError('nothing_to_merge', message, { hint: `See them: colony diff ${colony}` })
  }
  const commit = await writeCommits(writer, plan, { ...vetted, tree })
  const files = await describeChanges(git, tip, commit)
  // The colony's files stay as they are, since its agent may be at work. So the new base is the
  // landed commit only if that holds nothing else.
  const newBase = tree === ownTree ? commit : work
  const move = { branch, from: tip, to: commit, reason: `colony merge ${colony}`, base: newBase }
  if (!(await options.settle(move))) return undefined

  if (tree !== merged.tree) {
    warnings.push(`A commit hook changed files. To give ${colony} those too: colony sync ${colony}`)
  }
  warnings.push(...warnOfWorkingCopy(workspace.checkout, target, commit))
  const landed = { colony, target: branch, commit, strategy, commitCount: plan.drafts.length }
  return { ...landed, files, ...(warnings.length > 0 && { warnings }) }
}

/** What a hook has staged is held to the same rules as the colony's work. */
async function admit(git: Git, workspace: Workspace, colony: string, { tip, tree }: Candidate) {
  const marked = await listMarkedFiles(git, tip, tree)
  if (marked.length > 0) throw conflictMarkers(colony, marked)
  return withoutOwnFiles(git, workspace, tip, tree)
}
