import { copyConversations } from '../../shared/agents/index.ts'
import type { Colony } from '../colonies/index.ts'

/** Gives the fork its parent's conversation up to the turn that `entryId` ended. */
export async function passOnConversation(parent: Colony, child: Colony, entryId: number) {
  if (entryId === 0) return
  const { agents, environment } = parent.context
  const { id, name, workspace, agentName } = child.record
  const stateDir = child.dirs.agent
  await copyConversations(agentName, { from: parent.dirs.agent, to: stateDir }, environment)
  const inheritedUpTo = await agents.inherit({
    parentId: parent.id,
    entryId,
    child: { id, name, workspace: workspace.path, stateDir },
  })
  child.update({ inheritedUpTo, conversationAt: inheritedUpTo })
}
