import { ColonyError, type Params, type Rewind } from '#proto'
import type { ColonyFiles, Machine, Position, ProjectStore } from '../../contracts/machine/index.ts'
import { readablePath } from '../../shared/git/index.ts'
import { requireAtRest, requireStore, type ChangedPaths, type Colony } from '../colonies/index.ts'
import { isInTurn, saveCheckpoint, setTask, type Conversations } from '../conversations/index.ts'
import { readCheckpoint } from './checkpoints.ts'
import { mergesOf } from './merge/record.ts'

export interface RewindPorts {
  machine: Pick<Machine, 'withFiles' | 'storeOf' | 'findLoss'>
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
  await requireStore(colony.record, ports.machine)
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
  const { entryId, task, ...saved } = await readCheckpoint(colony, checkpoint, store)
  const { tree } = saved
  requireIdleAgent(colony)
  const { id: undo } = await saveCheckpoint(colony, files, `before rewind to ${checkpoint}`)
  const from = await readCheckpoint(colony, undo, store)
  const { name } = colony.record
  const warnings = await files.move({
    from,
    to: { ...saved, head: (await mergedAs(colony, saved, from, store)) ?? saved.head },
    reason: `colony: rewind to ${checkpoint}`,
    labels: { target: `checkpoint ${checkpoint}`, colony: name },
  })
  // A prompt that is undone, or whose work has been merged, must not describe the next merge.
  const isUsedUp = mergesOf(colony).landings?.some((landing) => landing.task === task)
  setTask(colony, entryId === 0 || isUsedUp ? null : task)

  const hasConversation =
    !filesOnly && entryId !== null && (await conversations.rewind(colony, { entryId, checkpoint }))
  const changes = await store.listChanges(from.tree, tree)
  return { undo, hasConversation, warnings, changed: changes.map(({ path }) => readablePath(path)) }
}

/** The files of its last merge go back on the commit that has them, with nothing to commit. */
async function mergedAs(colony: Colony, saved: Position, present: Position, store: ProjectStore) {
  const base = mergesOf(colony).landings?.at(-1)?.base
  if (base === undefined || saved.operation || (await store.treeOf(base)) !== saved.tree)
    return undefined
  const isAhead =
    !(await store.isAncestor(base, saved.head)) && (await store.isAncestor(base, present.head))
  return isAhead ? base : undefined
}

function requireIdleAgent(colony: Colony): void {
  if (!isInTurn(colony)) return
  const { name } = colony.record
  throw new ColonyError('wrong_state', `The agent of ${name} is in the middle of a turn.`, {
    hint: `Wait for it, or end the turn: colony interrupt ${name}`,
  })
}
