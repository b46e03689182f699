import { ColonyError, type Unmerge } from '#proto'
import { listFiles, readablePath, type Git } from '../../../shared/git/index.ts'
import { commitWriter } from '../checkout/commits.ts'
import type { BranchMove } from '../checkout/move-branch.ts'
import { userGitOf, type Project } from '../checkout/project.ts'
import { findTarget, warnOfWorkingCopy, type Target } from '../checkout/target.ts'
import type { Landing } from './record.ts'

/** Works out the move that takes a merge back and gives the colony its diff again. */
export async function planUnmerge(
  project: Project,
  colony: string,
  landing: Landing,
): Promise<{ move: BranchMove; result: Unmerge }> {
  const { branch } = landing
  const { environment, workspace, store } = project
  const target = await findTarget(environment, workspace.checkout, branch)
  const { tip } = target
  await store.fetch(tip)
  const canReset = await isUntouched(userGitOf(project), target, landing)
  const to = canReset ? landing.from : await revert(project, colony, landing, tip)

  const warnings = warnOfWorkingCopy(workspace.checkout, target, to)

  const files = await store.describeChanges(tip, to)
  const method = canReset ? 'reset' : 'revert'
  return {
    move: {
      branch,
      from: tip,
      to,
      reason: `colony unmerge ${colony}`,
      base: landing.earlierBase,
      keep: landing.ownEdits,
    },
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
  project: Project,
  colony: string,
  { branch, from, to }: Landing,
  tip: string,
): Promise<string> {
  const { store } = project
  const { tree, conflicts } = await store.mergeTrees(to, tip, from)
  if (conflicts.length > 0) {
    const files = conflicts.map(readablePath)
    const message = `Later commits on ${branch} changed the same lines as ${colony}, in ${listFiles(files)}.`
    const hint = `Nothing was changed. Unmerge those first, or do it by hand: git diff ${to.slice(0, 10)} ${from.slice(0, 10)} | git apply --3way`
    throw new ColonyError('merge_conflict', message, { hint, details: { files } })
  }
  if (tree === (await store.treeOf(tip))) {
    throw new ColonyError('nothing_to_merge', `${branch} no longer has the changes of ${colony}.`, {
      hint: `See what took them out with git log ${branch}. Another unmerge takes back the merge before that one.`,
    })
  }
  const subject = await store.subjectOf(to)
  const message = `Revert "${subject}"\n\nThis reverts the merge of colony ${colony}, ${from}..${to}.`
  return (await commitWriter(project)).write({ tree, message }, [tip])
}
