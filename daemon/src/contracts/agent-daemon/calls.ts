import type { ErrorBody, TranscriptEntry, TurnCost } from '#proto'
import type { Method } from '../../shared/rpc/index.ts'
import type { Release } from '../versions/index.ts'
import type {
  AgentColony,
  AgentUpdate,
  Inheritance,
  Match,
  Search,
  TurnResult,
} from './contract.ts'

interface InColony {
  colony_id: string
}

interface Done {
  success: boolean
}

/**
 * Every method that the supervisor calls on the agent daemon, as it is on the wire. This table
 * types both `AgentLink` and the daemon's handlers. hld's own methods accept more than is listed.
 * A method or field that is added here gets its version in versions.ts.
 */
export interface AgentCalls {
  hello(params: object): Release
  /** Unless a turn is running or queued, the daemon ends. A later prompt waits for the next one. */
  stopIfIdle(params: object): { isStopping: boolean }
  listSessions(params: object): { sessions: { end_time: string | undefined }[] }
  registerColony(params: { colony: AgentColony }): Done
  releaseColony(params: InColony): Done
  launchSession(
    params: InColony & { agent: string; query: string; resume_latest: boolean; key?: string },
  ): { session_id: string }
  interruptColony(params: InColony): Done
  sendDecision(params: {
    approval_id: string
    decision: 'approve' | 'deny'
    always?: boolean
    answers?: string[][]
    comment?: string
  }): Done & { error_data?: ErrorBody }
  getTurnResult(params: InColony & { key: string }): { result: TurnResult | undefined }
  getTranscript(params: InColony & { after: number; limit: number }): { entries: TranscriptEntry[] }
  getLastEntry(params: InColony): { id: number }
  getLastSequence(params: object): { sequence: number }
  searchTranscripts(params: Omit<Search, 'colonyIds'> & { colony_ids?: string[] }): {
    matches: Match[]
  }
  listCosts(params: object): { turns: TurnCost[] }
  markSeen(params: InColony): Done
  rewindConversation(params: InColony & { entry_id: number; checkpoint: string }): Done
  inheritConversation(params: InColony & { entry_id: number; child: Inheritance['child'] }): {
    entry_id: number
  }
  dropConversation(params: InColony): Done
}

/** `Subscribe`, as the supervisor uses it. A frame without an event is a greeting or a heartbeat. */
export interface AgentStream {
  params: { after_sequence: number }
  frame: { event?: { type: 'colony_updated'; timestamp: string; data: AgentUpdate } }
}

export type AgentParams<Name extends keyof AgentCalls> = Parameters<AgentCalls[Name]>[0]
export type AgentResult<Name extends keyof AgentCalls> = ReturnType<AgentCalls[Name]>

/** Each handler has to accept every field of its params, and give its result. */
export type AgentHandlers = {
  [Name in keyof AgentCalls]: Method<AgentParams<Name>, AgentResult<Name>, keyof AgentParams<Name>>
}
