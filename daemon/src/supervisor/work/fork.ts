import type { Colony as ColonyView, Params } from '#proto'
import { packInheritance, parcelOf, unpackInheritance } from '../../machine/forks/index.ts'
import { listChanges } from '../../machine/store/index.ts'
import type { Snapshot } from '../../machine/workspaces/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import {
  blankRecord,
  decidesDependencies,
  requireAtRest,
  wishesOf,
  type Colonies,
  type Colony,
} from '../colonies/index.ts'
import { passOnConversation } from '../conversations/index.ts'
import { readCheckpoint } from './checkpoints.ts'

type ForkWish = Params<'fork'> & { owner: string }

/** Resolves when the fork has its copy of everything, or with `wait` when it has come up too. */
export async function fork(colonies: Colonies, params: ForkWish): Promise<ColonyView> {
  const parent = colonies.get(params.name)
  const { workspaces, log } = parent.context
  requireAtRest(parent)
  const actor = await parent.files.run(async () => {
    const present = await workspaces.snapshot(parent.record.workspace)
    const saved = params.from === undefined ? undefined : await readCheckpoint(parent, params.from)
    const start = saved ?? present
    const entryId = saved?.entryId ?? parent.record.conversationAt ?? 0
    const actor = colonies.establish(
      params.newName,
      await describeFork(parent, params, start, present),
    )
    const child = actor.colony
    try {
      await child.files.run(() => fill(parent, child, { present, entryId, withGit: !saved }))
      return actor
    } catch (error) {
      await removeTree(parcelOf(child))
      await actor.remove()
      throw error
    }
  })
  const settled = actor.resume()
  if (params.wait) await settled
  else settled.catch((error: unknown) => log.error({ err: error }, 'a fork did not come up'))
  return actor.colony.view
}

async function describeFork(
  parent: Colony,
  params: ForkWish,
  start: Snapshot & { entryId?: number | null },
  present: Snapshot,
) {
  const { context, record } = parent
  const { allowAll, config, origin, workspace } = record
  const source = { config, origin: { ...origin, commit: start.base } }
  const { agent, prompt, wait, owner } = params
  const spawn = { repo: origin.checkout, withChanges: false, allowAll, agent, prompt, wait, owner }
  const agentName = agent ?? record.agentName
  const wishes = wishesOf(
    prompt === undefined ? spawn : { ...spawn, agent: agentName },
    source,
    context,
  )
  const changes = await listChanges(
    context.workspaces.storeOf(workspace).git,
    start.tree,
    present.tree,
  )
  return {
    ...blankRecord(source, context),
    ...wishes,
    agentName: agentName.toLowerCase(),
    // From before the first prompt, the fork has none of the work that the task describes.
    task: (start.entryId === 0 ? null : record.task) ?? wishes.task,
    seedTree: start.tree,
    awaitedParent: record.name,
    isSetUp: record.isSetUp && !changes.some(({ path }) => decidesDependencies(path)),
  }
}

interface Moment {
  present: Snapshot
  entryId: number
  withGit: boolean
}

async function fill(parent: Colony, child: Colony, { present, entryId, withGit }: Moment) {
  const { workspace, origin, seedTree } = child.record
  child.enter('provisioning')
  const paths = await packInheritance(parent, child, present.tree, withGit)
  await child.context.workspaces.create(workspace, origin, { withChanges: false, seedTree })
  await unpackInheritance(parent, child, paths)
  await passOnConversation(parent, child, entryId)
  child.update({ awaitedParent: undefined })
}
