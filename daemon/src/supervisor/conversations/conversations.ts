import type { AgentUpdate } from '../../contracts/agent-daemon/index.ts'
import type { Colonies, Colony } from '../colonies/index.ts'
import { passOnConversation, rewindConversation, type BranchingPorts } from './branching.ts'
import {
  deliverPendingPrompt,
  prompt,
  registerAgain,
  registerAt,
  type PromptPorts,
  type Terms,
} from './prompts.ts'
import type { Awaited } from './rules/waiting.ts'
import { saveOwedCheckpoint } from './turn-checkpoints.ts'
import { saveAgentUpdate, type UpdatePorts } from './updates.ts'
import { waitFor } from './wait.ts'

export type Conversations = ReturnType<typeof conversationsOf>

/** What other features may do with a colony's conversation. */
export function conversationsOf(ports: PromptPorts & UpdatePorts & BranchingPorts) {
  return {
    prompt: (colony: Colony, text: string, terms: Terms = {}) => prompt(colony, text, terms, ports),
    deliverPendingPrompt: (colony: Colony) => deliverPendingPrompt(colony, ports),
    registerAt: (dir: string, colonies: Colonies) => registerAt(dir, colonies, ports),
    registerAgain: (colony: Colony) => registerAgain(colony, ports),
    saveUpdate: (update: AgentUpdate, colony: Colony | undefined) =>
      saveAgentUpdate(update, colony, ports),
    saveOwedCheckpoint: (colony: Colony) => saveOwedCheckpoint(colony, ports),
    waitFor: (colony: Colony, awaited: Awaited, options: Parameters<typeof waitFor>[2]) =>
      waitFor(colony, awaited, options, ports),
    passOn: (parent: Colony, child: Colony, entryId: number) =>
      passOnConversation(parent, child, entryId, ports),
    rewind: (colony: Colony, to: { entryId: number; checkpoint: string }) =>
      rewindConversation(colony, to, ports),
  }
}
