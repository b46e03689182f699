// Runs agents inside colonies, and owns their conversations and requests. Most of this folder is
// the agent daemon, a process of its own: start at daemon.ts. The supervisor uses it through link.ts.
export { requireAgentWithin } from './budget.ts'
export { listAgents } from './catalog.ts'
export { copyConversations } from './copy-conversations.ts'
export type { TurnResult } from './driver.ts'
export { agentPorts, modelUrlsOf, prepareAgentState } from './drivers.ts'
export { choicesIn } from './rules/choices.ts'
export { monthOf, quotaReached } from './rules/quota.ts'
export { snippetOf } from './rules/search.ts'
export { migrations } from './schema.ts'
