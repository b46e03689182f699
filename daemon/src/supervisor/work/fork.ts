import type { Logger } from 'pino'
import type { Colony as ColonyView, Params } from '#proto'
import {
  forkFailure,
  type ColonyFiles,
  type Machine,
  type Position,
} from '../../contracts/machine/index.ts'
import { requireCheckout } from '../../shared/git/index.ts'
import {
  decidesDependencies,
  fillFork,
  requireAtRest,
  type Colonies,
  type Colony,
  type ColonyRecord,
} from '../colonies/index.ts'
import { conversationOf, newConversation, type Conversations } from '../conversations/index.ts'
import { readCheckpoint } from './checkpoints.ts'
import { parentOf } from './stack/record.ts'

export interface ForkPorts {
  colonies: Pick<Colonies, 'get' | 'describe' | 'establish'>
  machine: Pick<Machine, 'withFiles' | 'storeOf'>
  conversations: Pick<Conversations, 'passOn'>
  log: Logger
}

export type ForkRequest = Params<'fork'> & { owner: string }

/** Resolves when the fork has its copy of everything, or with `wait` when it has come up too. */
export async function fork(request: ForkRequest, ports: ForkPorts): Promise<ColonyView> {
  const { colonies, machine, log } = ports
  const parent = colonies.get(request.name)
  requireAtRest(parent)
  requireCheckout(parent.workspace.checkout)
  const actor = await machine.withFiles(parent.workspace, (files) =>
    copy(parent, files, request, ports),
  )
  const settled = actor.resume()
  if (request.wait) await settled
  else settled.catch((error: unknown) => log.error({ err: error }, 'a fork did not come up'))
  return actor.colony.view
}

async function copy(
  parent: Colony,
  parentFiles: ColonyFiles,
  request: ForkRequest,
  ports: ForkPorts,
) {
  const { colonies, machine, conversations } = ports
  const store = machine.storeOf(parent.workspace)
  const present = await parentFiles.snapshot()
  const saved =
    request.from === undefined ? undefined : await readCheckpoint(parent, request.from, store)
  const start = saved ?? present
  const { allowAll, task, conversationAt = 0 } = conversationOf(parent)
  const { prompt } = request

  const record = await describeFork(parent, request, start, colonies)
  const changes = await store.listChanges(start.tree, present.tree)
  const isSetUp = parent.record.isSetUp && !changes.some(({ path }) => decidesDependencies(path))
  // From before the first prompt, the fork has none of the work that the task describes.
  const talk = newConversation({
    allowAll,
    prompt,
    task: (saved ? (saved.entryId === 0 ? null : saved.task) : task) ?? prompt,
  })
  const actor = colonies.establish(
    request.newName,
    { ...record, isSetUp },
    { ...talk, parent: parentOf(parent) },
  )

  const child = actor.colony
  try {
    await fillFork(child, machine, async (files) => {
      const { ip, name } = parent.record
      const packed = await parentFiles.packForFork(parent.spec, child.id, present.tree, !saved)
      if (parent.record.ip !== ip) throw forkFailure(name, 'It started or stopped meanwhile.')
      await files.create(record.origin, { withChanges: false, seedTree: start.tree })
      await files.unpackFromParent(parent.workspace, packed, saved)
      await conversations.passOn(parent, child, saved?.entryId ?? conversationAt)
    })
    return actor
  } catch (error) {
    await actor.remove()
    throw error
  }
}

async function describeFork(
  { record }: Colony,
  { agent, prompt, owner }: ForkRequest,
  start: Position,
  colonies: ForkPorts['colonies'],
): Promise<ColonyRecord> {
  const agentName = (agent ?? record.agentName).toLowerCase()
  // An agent that is neither asked for nor prompted need not be installed.
  const request = {
    owner,
    prompt,
    withChanges: false,
    agent: prompt === undefined ? agent : agentName,
  }
  const source = { config: record.config, origin: { ...record.origin, commit: start.head } }
  return {
    ...(await colonies.describe(request, source)),
    agentName,
    seedTree: start.tree,
    awaitedParent: record.name,
  }
}
