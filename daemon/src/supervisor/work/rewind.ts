import { ColonyError, type Params, type Rewind } from '#proto'
import { listChanges } from '../../machine/store/index.ts'
import { readablePath } from '../../shared/git/index.ts'
import { catchUpGit, refreshDependencies, requireAtRest, type Colony } from '../colonies/index.ts'
import { readCheckpoint, saveCheckpoint, saveOwedCheckpoint } from './checkpoints.ts'

type Wish = Omit<Params<'rewind'>, 'name'>

/** The checkpoint that it takes first undoes it. */
export async function rewind(colony: Colony, wish: Wish): Promise<Rewind> {
  requireAtRest(colony)
  await saveOwedCheckpoint(colony)
  const { changed, warnings, ...result } = await colony.files.run(() => goBack(colony, wish))
  warnings.push(...(await refreshDependencies(colony, changed)))
  const { name } = colony.record
  return { colony: name, to: wish.checkpoint, ...result, changedFiles: changed.length, warnings }
}

async function goBack(colony: Colony, { checkpoint, filesOnly }: Wish) {
  const { workspaces, agents } = colony.context
  const { workspace, conversationAt = 0 } = colony.record
  const { entryId, ...to } = await readCheckpoint(colony, checkpoint)
  requireIdleAgent(colony)
  const { id: undo } = await saveCheckpoint(colony, `before rewind to ${checkpoint}`)
  const { base, tree } = await readCheckpoint(colony, undo)
  const warnings = await workspaces.move(workspace, { from: { base, tree }, to })
  await catchUpGit(colony)

  const hasConversation = !filesOnly && entryId !== null && entryId !== conversationAt
  if (hasConversation) {
    await agents.rewind(colony.id, entryId, checkpoint)
    colony.update({ conversationAt: entryId, ...(entryId === 0 && { task: null }) })
  }
  const changes = await listChanges(workspaces.storeOf(workspace).git, tree, to.tree)
  return { undo, hasConversation, warnings, changed: changes.map(({ path }) => readablePath(path)) }
}

function requireIdleAgent({ record: { name, agent } }: Colony): void {
  if (agent.state !== 'working' && agent.state !== 'needs_input') return
  throw new ColonyError('wrong_state', `The agent of ${name} is in the middle of a turn.`, {
    hint: `Wait for it, or end the turn: colony interrupt ${name}`,
  })
}
