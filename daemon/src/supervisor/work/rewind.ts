import { ColonyError, type Params, type Rewind } from '#proto'
import type { ColonyFiles, Machine } from '../../contracts/machine/index.ts'
import { readablePath } from '../../shared/git/index.ts'
import { requireAtRest, type ChangedPaths, type Colony } from '../colonies/index.ts'
import { isInTurn, saveCheckpoint, type Conversations } from '../conversations/index.ts'
import { readCheckpoint } from './checkpoints.ts'

export interface RewindPorts {
  machine: Pick<Machine, 'withFiles' | 'storeOf'>
  conversations: Pick<Conversations, 'saveOwedCheckpoint' | 'rewind'>
  refreshDependencies: (colony: Colony, paths: ChangedPaths) => Promise<string[]>
}

export type RewindRequest = Omit<Params<'rewind'>, 'name'>

/** The checkpoint that it takes first undoes it. */
export async function rewind(
  colony: Colony,
  request: RewindRequest,
  ports: RewindPorts,
): Promise<Rewind> {
  requireAtRest(colony)
  await ports.conversations.saveOwedCheckpoint(colony)
  const { changed, warnings, ...result } = await ports.machine.withFiles(
    colony.workspace,
    (files) => goBack(colony, files, request, ports),
  )
  warnings.push(...(await ports.refreshDependencies(colony, { changed })))
  const { name } = colony.record
  return { colony: name, to: request.checkpoint, ...result, changedFiles: changed.length, warnings }
}

async function goBack(
  colony: Colony,
  files: ColonyFiles,
  { checkpoint, filesOnly }: RewindRequest,
  { machine, conversations }: RewindPorts,
) {
  const store = machine.storeOf(colony.workspace)
  const { entryId, ...to } = await readCheckpoint(colony, checkpoint, store)
  requireIdleAgent(colony)
  const { id: undo } = await saveCheckpoint(colony, files, `before rewind to ${checkpoint}`)
  const { base, tree } = await readCheckpoint(colony, undo, store)
  const warnings = await files.move({ from: { base, tree }, to })
  await files.catchUpGit(colony.spec)

  const hasConversation =
    !filesOnly && entryId !== null && (await conversations.rewind(colony, { entryId, checkpoint }))
  const changes = await store.listChanges(tree, to.tree)
  return { undo, hasConversation, warnings, changed: changes.map(({ path }) => readablePath(path)) }
}

function requireIdleAgent(colony: Colony): void {
  if (!isInTurn(colony)) return
  const { name } = colony.record
  throw new ColonyError('wrong_state', `The agent of ${name} is in the middle of a turn.`, {
    hint: `Wait for it, or end the turn: colony interrupt ${name}`,
  })
}
