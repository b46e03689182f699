// What the supervisor may ask of the agent daemon, and its client. Start at contract.ts.
export type { AgentHandlers, AgentStream } from './calls.ts'
export { AgentClient } from './client.ts'
export {
  agentSchemaVersion,
  type AgentChange,
  type AgentColony,
  type AgentUpdate,
  type Decision,
  type Inheritance,
  type Match,
  type PermissionRule,
  type Search,
  type TurnResult,
  type TurnUsage,
} from './contract.ts'
export { askFinder, serveFinder } from './finder.ts'
export { AgentLink } from './link.ts'
export { agentContract } from './versions.ts'
