import type { Logger } from 'pino'
import type { Checkpoint } from '#proto'
import type { AgentUpdate } from '../../contracts/agent-daemon/index.ts'
import type {
  ColonyFiles,
  Machine,
  ProjectStore,
  SavedState,
} from '../../contracts/machine/index.ts'
import type { Colony } from '../colonies/index.ts'
import { conversation, conversationOf, isInTurn } from './record.ts'

export interface TurnCheckpointPorts {
  machine: Pick<Machine, 'withFiles' | 'storeOf'>
  log: Logger
}

/** Saves the files together with the place that the conversation has reached. */
export function saveCheckpoint(
  colony: Colony,
  files: ColonyFiles,
  label: string,
): Promise<Checkpoint> {
  const { conversationAt = 0, task } = conversationOf(colony)
  return files.checkpoint(label, { entryId: conversationAt, task })
}

/** The state that the colony started with, which goes by the checkpoint id 0. */
export async function readFirstState(
  colony: Colony,
  store: Pick<ProjectStore, 'treeOf'>,
): Promise<SavedState> {
  const { origin, seedTree } = colony.record
  const tree = seedTree ?? (await store.treeOf(origin.commit))
  return {
    base: origin.commit,
    head: origin.commit,
    tree,
    task: null,
    entryId: conversationOf(colony).inheritedUpTo ?? 0,
  }
}

/** Stores that a checkpoint is owed before it takes one, so that a crash only delays it. */
export function noteTurnEnd(
  colony: Colony,
  { entryId, prompt }: Extract<AgentUpdate, { type: 'turn_ended' }>,
  alsoWrite: () => void,
  ports: TurnCheckpointPorts,
): void {
  const owedCheckpoint = `after: ${prompt.trim().replace(/\s+/g, ' ').slice(0, 200).toWellFormed()}`
  conversation.update(colony, { conversationAt: entryId, owedCheckpoint }, alsoWrite)
  void saveOwedCheckpoint(colony, ports)
}

/** Never rejects. What cannot be saved now is tried again before the next prompt. */
export async function saveOwedCheckpoint(
  colony: Colony,
  { machine, log }: TurnCheckpointPorts,
): Promise<void> {
  if (conversationOf(colony).owedCheckpoint === undefined) return
  const saved = machine.withFiles(colony.workspace, async (files) => {
    const { owedCheckpoint: label, conversationAt } = conversationOf(colony)
    if (label === undefined) return
    await saveCheckpoint(colony, files, label)
    if (conversationOf(colony).conversationAt === conversationAt)
      conversation.update(colony, { owedCheckpoint: undefined })
  })
  await saved.catch((error: unknown) => {
    log.warn({ err: error, colony: colony.record.name }, 'a turn has no checkpoint')
  })
}

/** Checkpoint 0 lacks what came with `--with-changes`, and what a person has edited since. */
export async function saveBeforeFirstTurn(
  colony: Colony,
  { machine }: TurnCheckpointPorts,
): Promise<void> {
  const { conversationAt, inheritedUpTo } = conversationOf(colony)
  if (conversationAt !== inheritedUpTo || isInTurn(colony)) return
  await machine.withFiles(colony.workspace, async (files) => {
    const present = await files.snapshot()
    const start = await readFirstState(colony, machine.storeOf(colony.workspace))
    if (present.tree !== start.tree) await saveCheckpoint(colony, files, 'before the first turn')
  })
}
