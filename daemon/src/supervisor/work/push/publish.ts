import { ColonyError } from '#proto'
import { commitWriter } from '../checkout/commits.ts'
import { userGitOf, type Project } from '../checkout/project.ts'
import { receiveCommit, receiveLfsFiles } from '../checkout/receive.ts'
import { checkSubmodulePointers } from '../checkout/submodules.ts'
import { chooseBase, planCommit, type Plan, type PushRequest } from './plan.ts'
import { hasMarkers } from './refusals.ts'
import type { Remote } from './remote.ts'

const maxAttempts = 3

/** Adds one commit to the remote's branch, or none if that has all the work. */
export async function publish(
  project: Project,
  request: PushRequest & { remote: Remote; message: string },
) {
  const { colony, remote, branch, snapshot } = request
  const { environment, workspace, store } = project
  const { base } = snapshot
  const tree = await store.withoutOwnFiles(workspace, base, snapshot.tree)
  const marked = await store.listMarkedFiles(base, tree)
  if (marked.length > 0) throw hasMarkers(colony, marked)
  const work = await chooseBase(project, { ...request, snapshot: { base, tree } })

  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const tip = await remote.fetchTip(branch)
    if (tip !== undefined) await store.fetch(tip)
    const plan = await planCommit(store, request, work, tip)
    if (tip !== undefined && plan === undefined) {
      return { work, commit: tip, isUpToDate: true, changedFiles: 0 }
    }
    if (plan === undefined) {
      throw new ColonyError('nothing_to_merge', `${colony} has no changes to push.`, {
        hint: `Give it something to do: colony prompt ${colony} TEXT`,
      })
    }
    const changes = await store.listChanges(tip ?? work.base, plan.tree)
    await checkSubmodulePointers(environment, workspace, changes)
    await receiveLfsFiles(project, changes)
    const commit = await commitAsUser(project, plan, request.message)
    if (await remote.send(commit, branch, tip)) {
      return { work, commit, isUpToDate: false, changedFiles: changes.length }
    }
  }
  throw new ColonyError('wrong_state', `${remote.name}/${branch} kept moving during the push.`, {
    hint: 'Try again.',
  })
}

/** The commit ends up in the user's repository, from where it is sent. No ref there points to it. */
async function commitAsUser(
  project: Project,
  { tree, parents }: Plan,
  message: string,
): Promise<string> {
  const writer = await commitWriter(project)
  const commit = await writer.write({ tree, message }, parents)
  await receiveCommit(project, commit, await knownAmong(project, parents))
  return commit
}

/** A base can be Colony's own bookkeeping, which the user's repository lacks. */
async function knownAmong(project: Project, commits: string[]): Promise<string[]> {
  const answers = await Promise.all(
    commits.map((id) => userGitOf(project).ask(['cat-file', '-e', id])),
  )
  return commits.filter((_, at) => answers[at] !== undefined)
}
