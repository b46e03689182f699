import type { Agent } from '#proto'
import { recordPart, type Colony } from '../colonies/index.ts'

interface ConversationRecord {
  agent: Agent
  allowAll: boolean
  /** The prompt given at spawn, until set-up has succeeded and the agent has it. */
  pendingPrompt: string | null
  /** The transcript entry that ended the turn which the next prompt follows on from. */
  conversationAt?: number
  /** The last transcript entry that a fork got from its parent. */
  inheritedUpTo?: number
  /** The label of the checkpoint that the last turn is still owed. */
  owedCheckpoint?: string
  /** The first prompt since the last merge, which describes the next. */
  task: string | null
}

export const conversation = recordPart<ConversationRecord>()

export const conversationOf = conversation.of

/** A new colony's part. Its task is its prompt, unless it has another. */
export function newConversation({
  allowAll,
  prompt = null,
  task = prompt,
}: {
  allowAll: boolean
  prompt?: string | null
  task?: string | null
}): ConversationRecord {
  const agent: Agent = {
    name: null,
    state: 'none',
    isQueued: false,
    costUsd: null,
    error: null,
    unseen: null,
  }
  return { agent, allowAll, pendingPrompt: prompt, task }
}

/** A merge uses the task up, and an unmerge or a rewind brings back an earlier one. */
export function setTask(colony: Colony, task: string | null): void {
  if (task !== conversationOf(colony).task) conversation.observe(colony, { task })
}

export function isInTurn(colony: Colony): boolean {
  return ['working', 'needs_input'].includes(conversationOf(colony).agent.state)
}
