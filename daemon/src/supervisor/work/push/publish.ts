import { ColonyError } from '#proto'
import {
  blobsOf,
  listChanges,
  listMarkedFiles,
  withoutOwnFiles,
  type Workspace,
} from '../../../machine/store/index.ts'
import type { Workspaces } from '../../../machine/workspaces/index.ts'
import { commitWriter } from '../checkout/commits.ts'
import { checkSubmodulePointers } from '../checkout/submodules.ts'
import { chooseBase, planCommit, type Plan, type Wish } from './plan.ts'
import { hasMarkers } from './refusals.ts'
import type { Remote } from './remote.ts'

const maxAttempts = 3

/** Adds one commit to the remote's branch, or none if that has all the work. */
export async function publish(
  workspaces: Workspaces,
  workspace: Workspace,
  wish: Wish & { remote: Remote; message: string },
) {
  const { colony, remote, branch, snapshot } = wish
  const store = workspaces.storeOf(workspace)
  const { base } = snapshot
  const tree = await withoutOwnFiles(store.git, workspace, base, snapshot.tree)
  const marked = await listMarkedFiles(store.git, base, tree)
  if (marked.length > 0) throw hasMarkers(colony, marked)
  const work = await chooseBase(workspaces, workspace, { ...wish, snapshot: { base, tree } })

  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const tip = await remote.fetchTip(branch)
    if (tip !== undefined) await store.fetch(tip)
    const plan = await planCommit(store.git, wish, work, tip)
    if (tip !== undefined && plan === undefined) {
      return { work, commit: tip, isUpToDate: true, changedFiles: 0 }
    }
    if (plan === undefined) {
      throw new ColonyError('nothing_to_merge', `${colony} has no changes to push.`, {
        hint: `Give it something to do: colony prompt ${colony} TEXT`,
      })
    }
    const changes = await listChanges(store.git, tip ?? work.base, plan.tree)
    await checkSubmodulePointers(workspaces, workspace, changes)
    await workspaces.handOverLfs(workspace, blobsOf(changes))
    const commit = await commitAsUser(workspaces, workspace, plan, wish.message)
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
  workspaces: Workspaces,
  workspace: Workspace,
  { tree, parents }: Plan,
  message: string,
): Promise<string> {
  const writer = await commitWriter(workspaces, workspace)
  const commit = await writer.write({ tree, message }, parents)
  await workspaces.userGit(workspace.checkout).fetch(workspaces.storeOf(workspace).gitDir, commit)
  return commit
}
