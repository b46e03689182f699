import type { AgentLink } from '../../contracts/agent-daemon/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { Colony } from '../colonies/index.ts'
import { conversation, conversationOf } from './record.ts'

export interface BranchingPorts {
  agents: Pick<AgentLink, 'inherit' | 'rewind'>
  machine: Pick<Machine, 'agents'>
}

/** Gives the fork its parent's conversation up to the turn that `entryId` ended. */
export async function passOnConversation(
  parent: Colony,
  child: Colony,
  entryId: number,
  { agents, machine }: BranchingPorts,
) {
  if (entryId === 0) return
  const { id, name, workspace, agentName } = child.record
  await machine.agents.copyConversations(agentName, parent.id, id)
  const inheritedUpTo = await agents.inherit({
    parentId: parent.id,
    entryId,
    child: { id, name, workspace: workspace.path, stateDir: machine.agents.locate(id) },
  })
  conversation.update(child, { inheritedUpTo, conversationAt: inheritedUpTo })
}

/** Has the next prompt follow on from the turn that `entryId` ended. False if it would anyway. */
export async function rewindConversation(
  colony: Colony,
  { entryId, checkpoint }: { entryId: number; checkpoint: string },
  { agents }: BranchingPorts,
): Promise<boolean> {
  if (entryId === (conversationOf(colony).conversationAt ?? 0)) return false
  await agents.rewind(colony.id, entryId, checkpoint)
  conversation.update(colony, { conversationAt: entryId })
  return true
}
