// The supervisor's side of agents' conversations: prompts, the inbox, history, notes and the tools
// that agents get. Start at prompts.ts.
export { findWithHistory, searchHistory } from './history/search.ts'
export { noteUptime, watchUptimes } from './history/uptime.ts'
export { usageOf } from './history/usage.ts'
export {
  closeRequest,
  findRequest,
  listRequests,
  listUnseen,
  openRequest,
  storeAgentUpdate,
} from './inbox.ts'
export { passOnConversation } from './inherit.ts'
export { deleteNote, findNotes } from './notes.ts'
export { deliverPendingPrompt, prompt, registerAt } from './prompts.ts'
export { serveAgentTools } from './tools/sockets.ts'
export { waitFor } from './wait.ts'
