import type { Params, Push } from '#proto'
import type { Line, Machine, Snapshot } from '../../../contracts/machine/index.ts'
import { readablePath } from '../../../shared/git/index.ts'
import { requireWhole, targetOf, type Colony } from '../../colonies/index.ts'
import { conversationOf } from '../../conversations/index.ts'
import type { StateDb } from '../../state/index.ts'
import { projectOf, userGitOf, type Project, type ProjectPorts } from '../checkout/project.ts'
import { commitMessage } from '../rules/commit-message.ts'
import { requireFinished } from '../rules/unfinished.ts'
import { parentOf } from '../stack/record.ts'
import { listPushes, notePush } from './history.ts'
import { publish } from './publish.ts'
import { openPullRequest, requireGh } from './pull-request.ts'
import { chooseRemote, Remote } from './remote.ts'

export type PushPorts = ProjectPorts & {
  machine: Pick<Machine, 'withFiles' | 'findLoss'>
  db: StateDb
}

/** What is left open goes as it did in the colony's last push. */
export async function push(
  colony: Colony,
  params: Params<'push'>,
  ports: PushPorts,
): Promise<Push> {
  const { environment, machine, db } = ports
  await requireWhole(colony.record, machine)
  const { name, workspace } = colony.record
  const { task } = conversationOf(colony)
  const target = targetOf(colony.record)
  const project = projectOf(colony, ports)
  const gh = params.pr ? requireGh(environment) : undefined
  const pushes = listPushes(colony, db)
  const userGit = userGitOf(project)
  const wanted = { named: params.remote, last: pushes[0]?.remote, target }
  const remote = new Remote(userGit, environment, await chooseRemote(userGit, wanted))
  const toRemote = pushes.filter((push) => push.remote === remote.name)
  const branch = params.branch ?? toRemote[0]?.branch ?? `colony/${name}`
  const last = toRemote.find((push) => push.branch === branch)

  const { snapshot, warnings } = await machine.withFiles(workspace, async (files) => {
    const line = await files.snapshot()
    requireFinished(name, line)
    const warnings = await files.warnOfLeftOut(line)
    const parent = parentOf(colony)
    const base = parent ? await files.baseOfStack(line) : line.base
    if (parent && base !== line.base)
      warnings.push(`The push has the work of ${parent.name} too, since ${name} builds on it.`)
    return { snapshot: await onKnownCommit(project, { ...line, base }), warnings }
  })
  const changes = await project.store.listChanges(snapshot.base, snapshot.tree)
  const paths = changes.map(({ path }) => readablePath(path))
  const description = params.message ?? commitMessage(name, task, { paths })
  const { work, ...sent } = await publish(project, {
    ...{ colony: name, target, snapshot, remote, branch, last },
    mayJoin: params.branch !== undefined,
    message: last ? (params.message ?? `Update from colony ${name}`) : description,
  })
  notePush(colony, { remote: remote.name, branch, ...work }, db)

  const request = { checkout: workspace.checkout, remote, branch, target, description }
  const pullRequest = gh === undefined ? null : await openPullRequest(gh, environment, request)
  return { colony: name, remote: remote.name, branch, ...sent, pullRequest, warnings }
}

/** Commits that the colony got from another of the user's branches are pushed as they are. */
async function onKnownCommit(project: Project, line: Line): Promise<Snapshot> {
  const ids = (await project.store.listCommits(line)).map(({ id }) => id)
  const answers =
    ids.length > 0
      ? await userGitOf(project).text(['cat-file', '--batch-check'], `${ids.join('\n')}\n`)
      : ''
  const known = ids.findLast((id) => answers.includes(`${id} commit`))
  const isUsable = known !== undefined && (await project.store.isAncestor(line.base, known))
  return { base: isUsable ? known : line.base, tree: line.tree }
}
