import { ColonyError, type Unmerge } from '#proto'
import { describeChanges, listFiles } from '../../../machine/diffs/index.ts'
import { mergeTrees, treeOf, type Workspace } from '../../../machine/store/index.ts'
import type { Workspaces } from '../../../machine/workspaces/index.ts'
import { readablePath, type Git } from '../../../shared/git/index.ts'
import { commitWriter, isAncestor } from '../checkout/commits.ts'
import { warnOfWorkingCopy } from '../checkout/jj.ts'
import type { BranchMove } from '../checkout/move-branch.ts'
import { findTarget, type Target } from '../checkout/target.ts'

/** A merge that has landed, with the base that the colony had until then. */
export interface Landing extends BranchMove {
  earlierBase: string
}

/** Works out the move that takes a merge back and gives the colony its diff again. */
export async function planUnmerge(
  workspaces: Workspaces,
  workspace: Workspace,
  colony: string,
  landing: Landing,
): Promise<{ move: BranchMove; result: Unmerge }> {
  const { branch } = landing
  const store = workspaces.storeOf(workspace)
  const target = await findTarget(workspaces, workspace.checkout, branch)
  const { tip } = target
  await store.fetch(tip)
  const canReset = await isUntouched(workspaces.userGit(workspace.checkout), target, landing)
  const to = canReset ? landing.from : await revert(workspaces, workspace, colony, landing, tip)

  const present = await store.baseOf(workspace)
  const base = await baseWithout(store.git, present, landing)
  const warnings = warnOfWorkingCopy(workspace.checkout, target, to)
  if (base === undefined) {
    warnings.push(`${colony} has synced since, so its diff does not show those changes again.`)
  }
  const files = await describeChanges(store.git, tip, to)
  const method = canReset ? 'reset' : 'revert'
  return {
    move: { branch, from: tip, to, reason: `colony unmerge ${colony}`, base: base ?? present },
    result: { colony, target: branch, method, undone: landing.to, commit: to, files, warnings },
  }
}

/** Whether no later commit, other branch, tag or remote has any commit of the merge. */
async function isUntouched(git: Git, { ref, tip }: Target, { from, to }: Landing) {
  if (tip !== to) return false
  const commits = (await git.text(['rev-list', `${from}..${to}`])).split('\n')
  const contains = commits.map((commit) => `--contains=${commit}`)
  return (await git.text(['for-each-ref', '--format=%(refname)', ...contains])) === ref
}

async function revert(
  workspaces: Workspaces,
  workspace: Workspace,
  colony: string,
  { branch, from, to }: Landing,
  tip: string,
): Promise<string> {
  const { git } = workspaces.storeOf(workspace)
  const { tree, conflicts } = await mergeTrees(git, to, tip, from)
  if (conflicts.length > 0) {
    const files = conflicts.map(readablePath)
    const message = `Later commits on ${branch} changed the same lines as ${colony}, in ${listFiles(files)}.`
    const hint = `Nothing was changed. Unmerge those first, or do it by hand: git diff ${to.slice(0, 10)} ${from.slice(0, 10)} | git apply --3way`
    throw new ColonyError('merge_conflict', message, { hint, details: { files } })
  }
  if (tree === (await treeOf(git, tip))) {
    throw new ColonyError('nothing_to_merge', `${branch} no longer has the changes of ${colony}.`, {
      hint: `See what took them out: git log ${branch}`,
    })
  }
  const subject = await git.text(['log', '-1', '--format=%s', to])
  const message = `Revert "${subject}"\n\nThis reverts the merge of colony ${colony}, ${from}..${to}.`
  return (await commitWriter(workspaces, workspace)).write({ tree, message }, [tip])
}

/** Undefined if the merge cannot be taken out of the base that a sync has brought since. */
async function baseWithout(git: Git, base: string, landing: Landing) {
  if (base === landing.base) return landing.earlierBase
  const hasMerge = async (commit: string) => isAncestor(git, commit, base)
  if (!(await hasMerge(landing.to)) && !(await hasMerge(landing.base))) return base
  const { tree, conflicts } = await mergeTrees(git, landing.to, base, landing.from)
  if (conflicts.length > 0) return undefined
  return git.text(['commit-tree', '-p', base, tree], `Undo ${landing.reason}\n`)
}
