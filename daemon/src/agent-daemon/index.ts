// Runs agents inside colonies, and owns their conversations and requests. Most of this folder is
// the agent daemon, a process of its own: start at daemon.ts. The supervisor uses it through link.ts.
export type { TurnResult } from './driver.ts'
export { migrations } from './schema.ts'
