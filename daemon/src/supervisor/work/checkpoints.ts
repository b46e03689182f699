import { ColonyError, type Checkpoint } from '#proto'
import type { Machine, ProjectStore, SavedState } from '../../contracts/machine/index.ts'
import { requireStore, type Colony } from '../colonies/index.ts'
import { readFirstState, saveCheckpoint, type Conversations } from '../conversations/index.ts'

export interface CheckpointPorts {
  machine: Pick<Machine, 'withFiles' | 'storeOf' | 'findLoss'>
  conversations: Pick<Conversations, 'saveOwedCheckpoint'>
}

export function checkpoint(
  colony: Colony,
  label: string,
  { machine }: CheckpointPorts,
): Promise<Checkpoint> {
  return machine.withFiles(colony.workspace, (files) => saveCheckpoint(colony, files, label))
}

export async function listCheckpoints(
  colony: Colony,
  { machine, conversations }: CheckpointPorts,
): Promise<Checkpoint[]> {
  await requireStore(colony.record, machine)
  await conversations.saveOwedCheckpoint(colony)
  return machine.storeOf(colony.workspace).listCheckpoints(colony.workspace)
}

/** The id 0 names the state that the colony started with. */
export async function readCheckpoint(
  colony: Colony,
  id: string,
  store: ProjectStore,
): Promise<SavedState> {
  const { workspace, name } = colony.record
  const found =
    id === '0' ? await readFirstState(colony, store) : await store.findCheckpoint(workspace, id)
  if (found) return found
  throw new ColonyError('not_found', `${name} has no checkpoint ${id}.`, {
    hint: `See them with: colony checkpoints ${name}`,
  })
}
