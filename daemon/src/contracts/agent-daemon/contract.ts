import type { Agent, AgentEvent, Request, SearchHit, TranscriptEntry } from '#proto'
import type { Config } from '../../shared/config/index.ts'
import type { Variables } from '../../shared/system/index.ts'

export type PermissionRule = Config['permissions'][number]

/** What the agent daemon knows of a colony. */
export interface AgentColony {
  /** Also the id of its sandbox. */
  id: string
  name: string
  /** On the host. This is hld's `working_dir`. */
  workspace: string
  /** The workspace as it is seen inside. */
  cwd: string
  /** On the host. It is `agentStateMount` inside. */
  stateDir: string
  /** The colony's base environment, without any provider's keys. */
  env: Variables
  /** The agent of a session that names none. */
  agent?: string
  model: string | null
  instructions: string | null
  /** Whether the supervisor serves the `colony` MCP server in `stateDir`. */
  hasToolSocket?: boolean
  permissions: PermissionRule[]
  allowAll: boolean
  /** For all its turns together. */
  budgetUsd?: number
  /** The user whom its turns are counted against. */
  owner?: string
  /** For all that user's turns in a month, in any colony. */
  monthlyUsd?: number
}

export type AgentChange =
  | { type: 'agent'; agent: Agent }
  | { type: 'entry'; entry: TranscriptEntry }
  | { type: 'turn_ended'; entryId: number; prompt: string }
  | { type: 'request_opened'; request: Request }
  | { type: 'request_closed'; requestId: string }

/** Sequence numbers only grow, but they may leave gaps. */
export type AgentUpdate = { sequence: number; colonyId: string } & AgentChange

export type Decision =
  | { approve: true; always: boolean; answers?: string[][] }
  | { approve: false; reason: string | null }

/** Of one turn alone. What the agent does not report is left out. */
export interface TurnUsage {
  costUsd?: number
  /** `input` leaves out what was read from the cache or written to it. */
  tokens?: { input: number; output: number; cacheRead: number; cacheWrite: number }
  modelCalls?: number
  /** All that the model read for its last answer. */
  contextTokens?: number
}

export interface TurnResult extends TurnUsage {
  outcome: Extract<AgentEvent, { type: 'completion' }>['outcome']
  /** The cause of a failure. */
  error?: string
  /** The agent's closing words. */
  text?: string
  /** The agent's own name for the end of this turn, if it can fork a conversation there. */
  mark?: string
}

/** The `user_version` of `agents.db` once this release's agent daemon has migrated it. */
export const agentSchemaVersion = 4

export interface Search {
  text: string
  /** All colonies, unless given. */
  colonyIds?: string[]
  /** An entry's id. */
  before?: number
  limit: number
  /** Each `snippet` is then all that the entry says. */
  isWhole?: boolean
}

export type Match = Omit<SearchHit, 'colony' | 'isRemoved' | 'project'>

/** A fork, which gets its parent's conversation up to the turn that `entryId` ended. */
export interface Inheritance {
  parentId: string
  entryId: number
  child: Pick<AgentColony, 'id' | 'name' | 'workspace' | 'stateDir'>
}
