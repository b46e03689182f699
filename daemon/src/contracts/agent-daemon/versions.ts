import type { Contract } from '../versions/index.ts'
import type { AgentCalls, AgentParams } from './calls.ts'

export const agentContract: Contract<{ [Name in keyof AgentCalls]: AgentParams<Name> }> = {
  process: 'agent-daemon',
  version: 2,
  since: {
    hello: 2,
    stopIfIdle: 2,
    listSessions: 1,
    registerColony: 1,
    releaseColony: 1,
    launchSession: 1,
    interruptColony: 1,
    sendDecision: 1,
    getTurnResult: 1,
    getTranscript: 1,
    getLastEntry: 1,
    getLastSequence: 1,
    searchTranscripts: 1,
    listCosts: 1,
    markSeen: 1,
    rewindConversation: 1,
    inheritConversation: 1,
    dropConversation: 1,
  },
}
