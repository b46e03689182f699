import type { SQLInputValue } from 'node:sqlite'
import { ColonyError, type TranscriptEntry } from '#proto'
import type { AgentUpdate } from '../contracts/agent-daemon/index.ts'
import { statementCache, type Database } from '../shared/sqlite/index.ts'
import type { Grant } from './rules/grants.ts'
import type { Approval, ColonyRecord, Session } from './schema.ts'

interface Tables {
  colonies: ColonyRecord
  sessions: Session
  approvals: Approval
  updates: AgentUpdate
}

/** The agent daemon's SQL. Lists come oldest first. */
export class Records {
  readonly #sql: ReturnType<typeof statementCache>

  constructor(database: Database) {
    this.#sql = statementCache(database)
  }

  save<T extends 'colonies' | 'sessions' | 'approvals'>(table: T, record: Tables[T]): void {
    this.#sql(
      `INSERT INTO ${table} VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET body = excluded.body`,
    ).run(record.id, JSON.stringify(record))
  }

  colonies(): ColonyRecord[] {
    return this.#select('colonies', 'ORDER BY rowid')
  }

  findColony(id: string): ColonyRecord | undefined {
    return this.#select('colonies', 'WHERE id = ?', id)[0]
  }

  colony(id: string): ColonyRecord {
    return this.findColony(id) ?? missing('colony', id, 'See which there are: colony list')
  }

  sessions(): Session[] {
    return this.#select('sessions', 'ORDER BY rowid')
  }

  sessionsOf(colonyId: string): Session[] {
    return this.#select('sessions', 'WHERE colony_id = ? ORDER BY rowid', colonyId)
  }

  unfinishedSessions(): Session[] {
    const filter = `WHERE status IN ('queued', 'starting', 'running', 'waiting_input', 'interrupting')
      ORDER BY rowid`
    return this.#select('sessions', filter)
  }

  /** On the turns that ended in a month or are running, also in colonies that `gc` has dropped. */
  spentUsd(user: string, month: string, leftOutId = ''): number {
    const sql = `SELECT total(usd) AS usd FROM (
        SELECT coalesce(body ->> '$.result.costUsd', body ->> '$.usage.costUsd') AS usd,
               coalesce(body ->> 'endedAt', :month) AS at
        FROM sessions WHERE body ->> 'user' = :user AND id != :leftOutId
        UNION ALL
        SELECT body ->> 'costUsd', body ->> 'at' FROM kept_costs WHERE body ->> 'user' = :user
      ) WHERE at >= :month`
    return Number(this.#sql(sql).get({ user, month, leftOutId })?.usd)
  }

  sessionsWithExpiry(): Session[] {
    return this.#select('sessions', `WHERE body ->> '$.skipPermissions.expiresAt' > ''`)
  }

  findSession(id: string): Session | undefined {
    return this.#select('sessions', 'WHERE id = ?', id)[0]
  }

  session(id: string): Session {
    return this.findSession(id) ?? missing('session', id, null)
  }

  sessionOfRun(id: string): Session {
    return this.#select('sessions', `WHERE body ->> 'runId' = ?`, id)[0] ?? missing('run', id, null)
  }

  sessionOfEntry(id: number): Session | undefined {
    const filter = 'WHERE id = (SELECT session_id FROM updates WHERE sequence = ?)'
    return this.#select('sessions', filter, id)[0]
  }

  /** A session's ancestors, then itself. */
  lineage(session: Session): Session[] {
    const chain = [session]
    for (let at = session; at.parentId; chain.unshift(at)) at = this.session(at.parentId)
    return chain
  }

  /** By either of its ids. */
  findApproval(id: string): Approval | undefined {
    return this.#select('approvals', 'WHERE id = ?1 OR request_id = ?1', id)[0]
  }

  approval(id: string): Approval {
    return this.findApproval(id) ?? missing('request', id, 'See what waits: colony inbox')
  }

  approvalsOf(sessionId: string): Approval[] {
    return this.#select('approvals', 'WHERE session_id = ? ORDER BY rowid', sessionId)
  }

  pendingApprovals(sessionId: string): Approval[] {
    return this.approvalsOf(sessionId).filter(({ status }) => status === 'pending')
  }

  grant(colonyId: string, { tool, target }: Grant): void {
    this.#sql('REPLACE INTO grants VALUES (?, ?, ?)').run(colonyId, tool, target)
  }

  isGranted(colonyId: string, { tool, target }: Grant): boolean {
    const sql = 'SELECT 1 FROM grants WHERE colony_id = ? AND tool = ? AND target = ?'
    return this.#sql(sql).get(colonyId, tool, target) !== undefined
  }

  append(sessionId: string, update: AgentUpdate): void {
    // Transcripts and the search index leave deltas out.
    const isDelta = update.type === 'entry' && update.entry.event.type === 'delta'
    this.#sql('INSERT INTO updates VALUES (?, ?, ?, ?, ?)').run(
      update.sequence,
      update.colonyId,
      sessionId,
      isDelta ? 'delta' : update.type,
      JSON.stringify(update),
    )
    if (update.type !== 'entry' || isDelta) return
    this.#sql(
      `INSERT INTO words (rowid, text)
       SELECT sequence, said FROM updates WHERE sequence = ? AND said IS NOT NULL`,
    ).run(update.sequence)
  }

  /** What they said is stored whole too. The newest turn's may still be on their way to a follower. */
  dropEarlierDeltas({ id, colonyId }: Session): void {
    const sql = `DELETE FROM updates WHERE colony_id = ? AND type = 'delta' AND session_id != ?`
    this.#sql(sql).run(colonyId, id)
  }

  dropUpdates(colonyId: string): void {
    this.#sql('DELETE FROM updates WHERE colony_id = ?').run(colonyId)
  }

  lastSequence(): number {
    return Number(this.#sql('SELECT max(sequence) AS n FROM updates').get()?.n)
  }

  updatesAfter(sequence: number, limit: number): AgentUpdate[] {
    return this.#select('updates', 'WHERE sequence > ? ORDER BY sequence LIMIT ?', sequence, limit)
  }

  lastAgentUpdate(colonyId: string): AgentUpdate | undefined {
    const filter = `WHERE colony_id = ? AND type = 'agent' ORDER BY sequence DESC LIMIT 1`
    return this.#select('updates', filter, colonyId)[0]
  }

  transcript(colonyId: string, after: number, limit: number): TranscriptEntry[] {
    const filter = `WHERE colony_id = ? AND type = 'entry' AND sequence > ? ORDER BY sequence LIMIT ?`
    return entriesIn(this.#select('updates', filter, colonyId, after, limit))
  }

  lastEntryId(colonyId: string): number {
    const sql = `SELECT max(sequence) AS n FROM updates WHERE colony_id = ? AND type = 'entry'`
    return Number(this.#sql(sql).get(colonyId)?.n)
  }

  entriesOf(sessionId: string): TranscriptEntry[] {
    const filter = `WHERE session_id = ? AND type = 'entry' ORDER BY sequence`
    return entriesIn(this.#select('updates', filter, sessionId))
  }

  #select<T extends keyof Tables>(table: T, filter: string, ...values: SQLInputValue[]) {
    const rows = this.#sql(`SELECT body FROM ${table} ${filter}`).all(...values)
    return rows.map(({ body }) => JSON.parse(String(body)) as Tables[T])
  }
}

function entriesIn(updates: AgentUpdate[]): TranscriptEntry[] {
  return updates.flatMap((update) => (update.type === 'entry' ? [update.entry] : []))
}

function missing(what: string, id: string, hint: string | null): never {
  throw new ColonyError('not_found', `No ${what} has the id ${JSON.stringify(id)}.`, { hint })
}
