import { EventEmitter } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import type { AgentEvent } from '#proto'
import type { AgentChange } from '../contracts/agent-daemon/index.ts'
import { GroupCommit, transaction, type Database } from '../shared/sqlite/index.ts'
import { Records } from './records.ts'
import { summarize } from './rules/summary.ts'
import type { Approval, Session, SessionStatus } from './schema.ts'

/** What live subscribers hear. Unlike updates, these are not kept. */
export type Notice =
  | { type: 'status'; session: Session; oldStatus: SessionStatus }
  | { type: 'event'; session: Session; event: AgentEvent }
  | { type: 'tokens'; session: Session }
  | { type: 'approval'; approval: Approval }
  | { type: 'session_settings_changed' | 'session_status_changed'; data: Record<string, unknown> }

/** Too short to see, and long enough for a hundred streaming agents to share each disk write. */
const groupCommitMs = 25

export const now = (): string => new Date().toISOString()

/** Stores each change together with its numbered updates, and announces it once it is durable. */
export class Journal extends EventEmitter<{ commit: [Notice[]]; used: [Session] }> {
  readonly records: Records
  readonly #database: Database
  readonly #soon = new GroupCommit<{ sessionId: string; event: AgentEvent }>(
    () => this.write(() => undefined),
    groupCommitMs,
  )
  #notices: Notice[] = []
  #floor = 0

  constructor(database: Database) {
    super()
    this.setMaxListeners(0)
    this.#database = database
    this.records = new Records(database)
  }

  /** The methods below are called inside this one. */
  write<T>(work: () => T): T {
    if (this.#database.isTransaction) return work()
    const notices: Notice[] = (this.#notices = [])
    const result = this.#soon.carry((waiting) =>
      transaction(this.#database, () => {
        for (const [id, entries] of Map.groupBy(waiting, ({ sessionId }) => sessionId)) {
          this.addEntry(id, ...entries.map(({ event }) => event))
        }
        return work()
      }),
    )
    this.emit('commit', notices)
    return result
  }

  /** Keeps new updates visible to a follower that is ahead, as after this database was deleted. */
  continueAfter(sequence: number): void {
    this.#floor = Math.max(this.#floor, sequence)
  }

  announce(...notices: Notice[]): void {
    this.#notices.push(...notices)
  }

  addSession(session: Session): void {
    this.records.save('sessions', session)
    this.#publishAgent(session)
  }

  changeSession(id: string, changes: Partial<Session>): Session {
    const before = this.records.session(id)
    const session = { ...before, ...changes, lastActivityAt: now() }
    this.records.save('sessions', session)
    if ((changes.result ?? changes.usage)?.tokens)
      this.announce({ type: 'tokens', session: before })
    if (session.isHeldBack && !before.isHeldBack) this.#publishAgent(session)
    if (session.status === before.status) return session
    this.#notices.push({ type: 'status', session, oldStatus: before.status })
    this.#publishAgent(session)
    return session
  }

  addEntry(sessionId: string, ...events: AgentEvent[]): void {
    const session = this.changeSession(sessionId, {})
    for (const event of events) {
      const id = this.#nextSequence()
      this.#append(session, { type: 'entry', entry: { id, at: now(), event } }, id)
      if (event.type === 'completion') this.records.dropEarlierDeltas(session)
      this.#notices.push({ type: 'event', session, event })
    }
  }

  endTurn(sessionId: string, completion: AgentEvent): void {
    this.addEntry(sessionId, completion)
    const session = this.records.session(sessionId)
    const entryId = this.records.lastSequence()
    this.#append(session, { type: 'turn_ended', entryId, prompt: session.query })
  }

  /** For what an agent streams. This one is called outside `write`. */
  addEntrySoon(sessionId: string, event: AgentEvent): void {
    this.#soon.add({ sessionId, event })
  }

  saveApproval(approval: Approval): void {
    const { requestId, sessionId, call, questions, answers, status, createdAt } = approval
    const session = this.records.session(sessionId)
    this.records.save('approvals', approval)
    this.#notices.push({ type: 'approval', approval })

    if (status === 'pending') {
      const { tool, input, target } = call
      const kind = questions ? 'question' : 'approval'
      const summary = questions?.map(({ text }) => text).join('\n') ?? target
      const about = { kind, tool, input, summary, questions: questions ?? [] } as const
      const colony = this.records.colony(session.colonyId).name
      this.addEntry(sessionId, { type: 'request', requestId, tool, questions: about.questions })
      this.#append(session, {
        type: 'request_opened',
        request: { id: requestId, colony, ...about, brood: null, createdAt },
      })
    } else {
      const outcome = answers ? 'answered' : status
      const reason =
        answers?.map((labels) => labels.join(', ')).join('\n') ?? approval.comment ?? null
      this.addEntry(sessionId, { type: 'decision', requestId, outcome, reason })
      this.#append(session, { type: 'request_closed', requestId })
    }
    // An hld client can create an approval for a session that is not at work.
    if (session.endedAt || ['queued', 'interrupting'].includes(session.status)) return
    const isWaiting = this.records.pendingApprovals(sessionId).length > 0
    this.changeSession(sessionId, { status: isWaiting ? 'waiting_input' : 'running' })
  }

  markSeen(colonyId: string): void {
    const last = this.records.sessionsOf(colonyId).at(-1)
    if (!last?.endedAt || last.isSeen) return
    this.records.save('sessions', { ...last, isSeen: true })
    this.#publishAgent(last)
  }

  /** One update stays in their place, so that no sequence number is ever given twice. */
  dropUpdates(colonyId: string): void {
    const sequence = this.#nextSequence()
    this.records.dropUpdates(colonyId)
    this.records.append('', { sequence, colonyId, type: 'agent', agent: summarize([]) })
  }

  #publishAgent(session: Session): void {
    const agent = summarize(this.records.sessionsOf(session.colonyId))
    const last = this.records.lastAgentUpdate(session.colonyId)
    if (last?.type === 'agent' && isDeepStrictEqual(last.agent, agent)) return
    this.#append(session, { type: 'agent', agent })
  }

  #append({ id, colonyId }: Session, change: AgentChange, sequence = this.#nextSequence()): void {
    this.records.append(id, { sequence, colonyId, ...change })
  }

  #nextSequence(): number {
    return Math.max(this.records.lastSequence(), this.#floor) + 1
  }
}
