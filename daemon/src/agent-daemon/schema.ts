import type { Question } from '#proto'
import type { AgentColony, TurnResult, TurnUsage } from '../contracts/agent-daemon/index.ts'
import type { TurnOptions } from './driver.ts'
import type { ToolCall } from './rules/permissions.ts'

/** Rows are JSON documents. A field that queries need is a column generated from its document. */
export const migrations = [
  `CREATE TABLE colonies (id TEXT PRIMARY KEY, body TEXT NOT NULL);

   CREATE TABLE sessions (
     id TEXT PRIMARY KEY,
     body TEXT NOT NULL,
     colony_id TEXT AS (body ->> 'colonyId') STORED,
     status TEXT AS (body ->> 'status') STORED
   );
   CREATE INDEX sessions_of_colony ON sessions (colony_id);
   CREATE INDEX sessions_by_status ON sessions (status);
   CREATE INDEX sessions_by_expiry ON sessions (body ->> '$.skipPermissions.expiresAt');

   CREATE TABLE approvals (
     id TEXT PRIMARY KEY,
     body TEXT NOT NULL,
     request_id TEXT AS (body ->> 'requestId') STORED UNIQUE,
     session_id TEXT AS (body ->> 'sessionId') STORED
   );
   CREATE INDEX approvals_of_session ON approvals (session_id);

   CREATE TABLE grants (colony_id TEXT, tool TEXT, target TEXT, PRIMARY KEY (colony_id, tool, target));

   CREATE TABLE updates (
     sequence INTEGER PRIMARY KEY,
     colony_id TEXT NOT NULL,
     session_id TEXT NOT NULL,
     type TEXT NOT NULL,
     body TEXT NOT NULL
   );
   CREATE INDEX updates_of_colony ON updates (colony_id, type);
   CREATE INDEX updates_of_session ON updates (session_id, type);`,

  `ALTER TABLE updates ADD COLUMN said TEXT AS (iif(type = 'entry', coalesce(
     body ->> '$.entry.event.text', body ->> '$.entry.event.summary', body ->> '$.entry.event.reason'
   ), NULL));
   CREATE VIRTUAL TABLE words USING fts5 (
     text, content = '', contentless_delete = 1, tokenize = 'unicode61 remove_diacritics 2'
   );
   INSERT INTO words (rowid, text) SELECT sequence, said FROM updates WHERE said IS NOT NULL;`,

  `CREATE TABLE kept_costs (id TEXT PRIMARY KEY, body TEXT NOT NULL);`,

  `CREATE INDEX sessions_of_user ON sessions (body ->> 'user');
   CREATE INDEX kept_costs_of_user ON kept_costs (body ->> 'user');`,
]

export type ColonyRecord = AgentColony & { isRunning: boolean }

export type SessionStatus =
  | 'queued'
  | 'starting'
  | 'running'
  | 'waiting_input'
  | 'interrupting'
  | 'interrupted'
  | 'completed'
  | 'failed'

/** One prompt and the turn that answers it. A conversation is a chain of sessions, as in hld. */
export interface Session {
  id: string
  runId: string
  colonyId: string
  parentId?: string
  agent: string
  /** Whose colony it was at the time. */
  user?: string
  status: SessionStatus
  /** It is queued because the most agents that may work at once are working. */
  isHeldBack?: true
  query: string
  /** Chosen by a caller that may have to ask for the same turn again. */
  key?: string
  title: string
  /** On the host: the workspace, or a folder in it. */
  workingDir: string
  options: TurnOptions
  skipPermissions?: { expiresAt?: string }
  autoAcceptEdits?: boolean
  isArchived?: boolean
  agentSessionId?: string
  modelId?: string
  createdAt: string
  lastActivityAt: string
  endedAt?: string
  /** A rewind has taken it out of the conversation. */
  isUndone?: true
  /** A copy of a turn in the colony that this one is a fork of. It cost nothing here. */
  isInherited?: true
  /** The agent began anew with it, and was told the turns before it as text. */
  isRecapped?: true
  /** Somebody has looked at how it ended. */
  isSeen?: true
  /** So far. Once the turn has ended, `result` has it. */
  usage?: TurnUsage
  result?: TurnResult
}

/** A request. To hld's clients a question is an approval too, and its comment is the answer. */
export interface Approval {
  /** hld's id. */
  id: string
  /** The short id that people type. */
  requestId: string
  sessionId: string
  call: ToolCall
  questions?: Question[]
  answers?: string[][]
  status: 'pending' | 'approved' | 'denied' | 'withdrawn'
  comment?: string
  createdAt: string
  respondedAt?: string
}
