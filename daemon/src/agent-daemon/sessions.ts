import { randomUUID } from 'node:crypto'
import { setTimeout as delay } from 'node:timers/promises'
import { ColonyError } from '#proto'
import type { AgentColony, TurnResult } from '../contracts/agent-daemon/index.ts'
import { requireAgentWithin } from '../shared/agents/index.ts'
import { overrunOf, refusalOf, stoppedBy } from './budget.ts'
import { now } from './journal.ts'
import type { Session } from './schema.ts'
import { cutOff, runTurn, type Services } from './turn.ts'

const retryMs = 1000
const daemonStopped = cutOff('the agent daemon stopped')

type NewSession = Omit<Session, 'id' | 'runId' | 'status' | 'createdAt' | 'lastActivityAt'>

interface ActiveTurn {
  sessionId: string
  interruption: AbortController
  ended: Promise<void>
}

/** Runs sessions in the order of their launch: one at a time in a colony, and so many in all. */
export class Sessions {
  readonly #services: Services
  readonly #active = new Map<string, ActiveTurn>()
  #isClosing = false

  constructor(services: Services) {
    this.#services = services
    services.journal.on('used', (session) => this.#stopOverruns(session))
  }

  /** Marks the turns that the last daemon left unfinished, and takes up its queued prompts. */
  recover(): void {
    const unfinished = this.#services.journal.records.unfinishedSessions()
    for (const { id, status } of unfinished) if (status !== 'queued') this.#end(id, daemonStopped)
    this.#startQueued()
  }

  register(colony: AgentColony): void {
    this.#services.journal.records.save('colonies', { ...colony, isRunning: true })
  }

  async release(colonyId: string): Promise<void> {
    const { journal, approvals } = this.#services
    const colony = journal.records.findColony(colonyId)
    if (!colony) return
    journal.write(() => {
      journal.records.save('colonies', { ...colony, isRunning: false })
      for (const { id, status, endedAt } of journal.records.sessionsOf(colonyId)) {
        if (status === 'queued') this.#end(id, { outcome: 'interrupted' })
        else if (endedAt) approvals.withdrawAll(id)
      }
    })
    await this.interrupt(colonyId)
    await this.#services.agents.close(colonyId)
  }

  launch(launch: NewSession): Session {
    const { journal, environment } = this.#services
    const colony = journal.records.colony(launch.colonyId)
    const { name, isRunning, budgetUsd, owner } = colony
    if (!isRunning) {
      throw new ColonyError('wrong_state', `Colony ${name} is not running.`, {
        hint: `Start it first: colony start ${name}`,
      })
    }
    requireAgentWithin(budgetUsd, launch.agent, environment, colony)
    const refusal = refusalOf(launch, journal.records)
    if (refusal) throw refusal
    const session: Session = {
      ...launch,
      user: owner,
      id: randomUUID(),
      runId: randomUUID(),
      status: 'queued',
      createdAt: now(),
      lastActivityAt: now(),
    }
    journal.write(() => journal.addSession(session))
    this.#startQueued()
    return session
  }

  /** Ends the turn in progress, if there is one, and gives the promise of its end. */
  interrupt(colonyId: string): Promise<void> | undefined {
    const { journal, approvals } = this.#services
    const turn = this.#active.get(colonyId)
    if (!turn) return this.#dropHeldBack(colonyId)
    journal.write(() => {
      journal.changeSession(turn.sessionId, { status: 'interrupting' })
      approvals.withdrawAll(turn.sessionId)
    })
    // In this same tick, so that the agent hears of it before it hears of the withdrawals.
    turn.interruption.abort()
    return turn.ended
  }

  /** Starts no more turns if none is running or queued, and says whether that is so. */
  closeIfIdle(): boolean {
    const isIdle = this.#services.journal.records.unfinishedSessions().length === 0
    if (isIdle) this.#isClosing = true
    return isIdle
  }

  async close(): Promise<void> {
    this.#isClosing = true
    const turns = [...this.#active.values()]
    for (const { interruption } of turns) interruption.abort()
    await Promise.all(turns.map(({ ended }) => ended))
    await this.#services.agents.closeAll()
  }

  /** What one turn spends may use up the quota of its user's other turns too. */
  #stopOverruns({ colonyId, user }: Session): void {
    const { records } = this.#services.journal
    const isShared = records.findColony(colonyId)?.monthlyUsd !== undefined
    for (const [id, { sessionId }] of this.#active) {
      if (id !== colonyId && !isShared) continue
      const session = records.session(sessionId)
      const isDue = session.user === user && !session.endedAt && session.status !== 'interrupting'
      if (isDue && overrunOf(session, records)) void this.interrupt(id)
    }
  }

  #dropHeldBack(colonyId: string): Promise<void> | undefined {
    const { records } = this.#services.journal
    const session = records.sessionsOf(colonyId).find(({ status }) => status === 'queued')
    if (!session) return undefined
    this.#end(session.id, { outcome: 'interrupted' })
    this.#startQueued()
    return Promise.resolve()
  }

  #startQueued(): void {
    if (this.#isClosing) return
    const { journal, environment, log } = this.#services
    for (const session of journal.records.unfinishedSessions()) {
      const { id, colonyId, status, isHeldBack } = session
      if (status !== 'queued' || this.#active.has(colonyId)) continue
      if (this.#active.size < environment.maxAgents) {
        const interruption = new AbortController()
        const ended = this.#run(session, interruption.signal)
        this.#active.set(colonyId, { sessionId: id, interruption, ended })
      } else if (!isHeldBack) {
        try {
          journal.write(() => journal.changeSession(id, { isHeldBack: true }))
        } catch (err) {
          log.warn({ err, sessionId: id }, 'cannot store that a turn is held back')
        }
      }
    }
  }

  async #run(session: Session, interrupted: AbortSignal): Promise<void> {
    const { records } = this.#services.journal
    const refusal = refusalOf(session, records)
    let result = await (refusal
      ? Promise.resolve(stoppedBy(refusal))
      : runTurn(session, interrupted, this.#services))
    if (interrupted.aborted && result.outcome !== 'completed') {
      const ending: TurnResult = this.#isClosing ? daemonStopped : { outcome: 'interrupted' }
      result = { ...result, error: undefined, ...ending }
    }
    const overrun = overrunOf(session, records, result.costUsd)
    if (overrun) result = stoppedBy(overrun, result)
    // On a full disk, the turn's end waits until it can be stored.
    while (!this.#tryToEnd(session.id, result) && !this.#isClosing) await delay(retryMs)
    this.#active.delete(session.colonyId)
    this.#startQueued()
    try {
      if (overrun && !this.#isClosing) this.#stopOverruns(session)
    } catch (err) {
      this.#services.log.error({ err }, 'cannot stop the turns that are over a quota')
    }
  }

  #tryToEnd(id: string, result: TurnResult): boolean {
    try {
      this.#end(id, result)
      return true
    } catch (err) {
      this.#services.log.error({ err, sessionId: id }, 'cannot store the end of a turn')
      return false
    }
  }

  #end(id: string, ending: TurnResult): void {
    const { journal, approvals } = this.#services
    const { status, query, usage } = journal.records.session(id)
    const result = {
      ...ending,
      costUsd: ending.costUsd ?? usage?.costUsd,
      tokens: ending.tokens ?? usage?.tokens,
    }
    const { outcome, error, costUsd = null } = result
    journal.write(() => {
      if (status === 'queued') journal.addEntry(id, { type: 'prompt', text: query })
      approvals.withdrawAll(id)
      if (error) journal.addEntry(id, { type: 'error', text: error })
      journal.endTurn(id, { type: 'completion', outcome, costUsd })
      journal.changeSession(id, {
        status: outcome === 'cut_off' ? 'failed' : outcome,
        endedAt: now(),
        usage: undefined,
        result,
      })
    })
  }
}
