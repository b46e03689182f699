import type { Params, Push } from '#proto'
import { warnOfSubmoduleEdits } from '../../../machine/diffs/index.ts'
import { listChanges } from '../../../machine/store/index.ts'
import { readablePath } from '../../../shared/git/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { commitMessage } from '../rules/commit-message.ts'
import { listPushes, notePush } from './history.ts'
import { publish } from './publish.ts'
import { openPullRequest, requireGh } from './pull-request.ts'
import { chooseRemote, Remote } from './remote.ts'

/** What is left open goes as it did in the colony's last push. */
export async function push(colony: Colony, params: Params<'push'>): Promise<Push> {
  const { workspaces, environment } = colony.context
  const { name, workspace, task } = colony.record
  const { target } = colony.view
  const gh = params.pr ? requireGh(environment) : undefined
  const pushes = listPushes(colony)
  const userGit = workspaces.userGit(workspace.checkout)
  const wanted = { named: params.remote, last: pushes[0]?.remote, target }
  const remote = new Remote(userGit, environment, await chooseRemote(userGit, wanted))
  const toRemote = pushes.filter((push) => push.remote === remote.name)
  const branch = params.branch ?? toRemote[0]?.branch ?? `colony/${name}`
  const last = toRemote.find((push) => push.branch === branch)

  const snapshot = await colony.files.run(() => workspaces.snapshot(workspace))
  const warnings = await warnOfSubmoduleEdits(workspaces, workspace, snapshot)
  const { git } = workspaces.storeOf(workspace)
  const changes = await listChanges(git, snapshot.base, snapshot.tree)
  const paths = changes.map(({ path }) => readablePath(path))
  const description = params.message ?? commitMessage(name, task, { paths })
  const { work, ...sent } = await publish(workspaces, workspace, {
    ...{ colony: name, target, snapshot, remote, branch, last },
    mayJoin: params.branch !== undefined,
    message: last ? (params.message ?? `Update from colony ${name}`) : description,
  })
  notePush(colony, { remote: remote.name, branch, ...work })

  const request = { checkout: workspace.checkout, remote, branch, target, description }
  const pullRequest = gh === undefined ? null : await openPullRequest(gh, environment, request)
  return { colony: name, remote: remote.name, branch, ...sent, pullRequest, warnings }
}
