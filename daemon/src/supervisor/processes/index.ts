// Starts the keeper and the agent daemon, and finds them again.
export { agentCompanion, keeperCompanion } from './companions.ts'
export { awaitPredecessor } from './predecessor.ts'
