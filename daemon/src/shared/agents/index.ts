// What the supervisor and the agent daemon both know of agents: how each is installed, what it needs
// in a colony, and the rules that both apply. Start at installation.ts.
export { gemini, geminiDirOf, geminiLoginMethodOf, geminiLoginPathOf } from './acp/gemini.ts'
export { opencode, opencodePort } from './acp/opencode.ts'
export { sharedLoginOf } from './acp/state.ts'
export { listAgents } from './catalog.ts'
export { claude } from './claude/installation.ts'
export { claudeConfigMount, claudeLoginMount, claudeLoginOf } from './claude/state.ts'
export { codexBinaryOf } from './codex/binary.ts'
export { codexAccessOf, codexVariables } from './codex/config.ts'
export { codex } from './codex/installation.ts'
export { codexHomeMount, codexLoginOf } from './codex/state.ts'
export { copyConversations } from './copy-conversations.ts'
export { agentPorts, modelUrlsOf, requireInstalled } from './find.ts'
export type { AcpInstallation, Installation, KnownAgent } from './installation.ts'
export { prepareAgentState } from './prepare-state.ts'
export { argvOf } from './program.ts'
export { requireAgentWithin } from './require-within.ts'
export { choicesIn } from './rules/choices.ts'
export {
  budgetUnenforceable,
  monthOf,
  quotaReached,
  quotaUnenforceable,
  roundingUsd,
} from './rules/quota.ts'
export { parseSearch, snippetOf } from './rules/search.ts'
export { agentStateMount } from './state-mount.ts'
