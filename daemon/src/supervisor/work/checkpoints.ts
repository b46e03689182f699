import { ColonyError, type Checkpoint } from '#proto'
import type { AgentUpdate } from '../../contracts/agent-daemon/index.ts'
import { treeOf } from '../../machine/store/index.ts'
import type { SavedState } from '../../machine/workspaces/index.ts'
import type { Colony } from '../colonies/index.ts'

export function checkpoint(colony: Colony, label: string): Promise<Checkpoint> {
  return colony.files.run(() => saveCheckpoint(colony, label))
}

/** For a caller that has its turn in `colony.files`. */
export function saveCheckpoint({ context, record }: Colony, label: string): Promise<Checkpoint> {
  return context.workspaces.checkpoint(record.workspace, label, record.conversationAt ?? 0)
}

export async function listCheckpoints(colony: Colony): Promise<Checkpoint[]> {
  await saveOwedCheckpoint(colony)
  return colony.context.workspaces.checkpoints(colony.record.workspace)
}

/** The id 0 names the state that the colony started with. */
export async function readCheckpoint(
  { context: { workspaces }, record }: Colony,
  id: string,
): Promise<SavedState> {
  const { workspace, origin, seedTree, name } = record
  if (id === '0') {
    const { git } = workspaces.storeOf(workspace)
    const tree = seedTree ?? (await treeOf(git, origin.commit))
    return { base: origin.commit, tree, entryId: record.inheritedUpTo ?? 0 }
  }
  const found = await workspaces.findCheckpoint(workspace, id)
  if (found) return found
  throw new ColonyError('not_found', `${name} has no checkpoint ${id}.`, {
    hint: `See them with: colony checkpoints ${name}`,
  })
}

/** Stores that a checkpoint is owed before it takes one, so that a crash only delays it. */
export function noteTurnEnd(
  colony: Colony,
  { entryId, prompt }: Extract<AgentUpdate, { type: 'turn_ended' }>,
  alsoWrite: () => void,
): void {
  const owedCheckpoint = `after: ${prompt.trim().replace(/\s+/g, ' ').slice(0, 200).toWellFormed()}`
  colony.update({ conversationAt: entryId, owedCheckpoint }, alsoWrite)
  void saveOwedCheckpoint(colony)
}

/** Never rejects. What cannot be saved now is tried again before the next prompt. */
export async function saveOwedCheckpoint(colony: Colony): Promise<void> {
  if (colony.record.owedCheckpoint === undefined) return
  const saved = colony.files.run(async () => {
    const { owedCheckpoint: label, conversationAt } = colony.record
    if (label === undefined) return
    await saveCheckpoint(colony, label)
    if (colony.record.conversationAt === conversationAt)
      colony.update({ owedCheckpoint: undefined })
  })
  await saved.catch((error: unknown) => {
    colony.context.log.warn({ err: error, colony: colony.record.name }, 'a turn has no checkpoint')
  })
}

/** Checkpoint 0 lacks what came with `--with-changes`, and what a person has edited since. */
export async function saveBeforeFirstTurn(colony: Colony): Promise<void> {
  const { workspace, conversationAt, inheritedUpTo, agent } = colony.record
  if (conversationAt !== inheritedUpTo || ['working', 'needs_input'].includes(agent.state)) return
  await colony.files.run(async () => {
    const present = await colony.context.workspaces.snapshot(workspace)
    const start = await readCheckpoint(colony, '0')
    if (present.tree !== start.tree) await saveCheckpoint(colony, 'before the first turn')
  })
}
