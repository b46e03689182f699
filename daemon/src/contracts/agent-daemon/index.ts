// What the supervisor may ask of the agent daemon, and its client. Start at contract.ts.
export type {
  AgentChange,
  AgentColony,
  AgentUpdate,
  Decision,
  Inheritance,
  Match,
  PermissionRule,
  Search,
} from './contract.ts'
export { askFinder, serveFinder } from './finder.ts'
export { AgentLink } from './link.ts'
