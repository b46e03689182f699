// Starts the keeper and the agent daemon, finds them again, and replaces them after an upgrade.
// Start at processes.ts.
export { awaitPredecessor } from './predecessor.ts'
export { Processes } from './processes.ts'
export { Upgrades } from './upgrades.ts'
