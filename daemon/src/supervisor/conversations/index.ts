// The supervisor's side of agents' conversations: prompts, the inbox, history, notes and the tools
// that agents get. Start at prompts.ts.
export { conversationsOf, type Conversations } from './conversations.ts'
export { findWithHistory, searchHistory } from './history/search.ts'
export { noteUptime, watchUptimes } from './history/uptime.ts'
export { usageOf } from './history/usage.ts'
export { closeRequest, findRequest, listRequests, listUnseen, openRequest } from './inbox.ts'
export type { Role } from './instructions.ts'
export { deleteNote, findNotes, moveNotes } from './notes.ts'
export { conversationOf, isInTurn, newConversation, setTask } from './record.ts'
export { renameInHistory } from './rename.ts'
export { serveAgentTools } from './tools/serve.ts'
export { readFirstState, saveCheckpoint } from './turn-checkpoints.ts'
