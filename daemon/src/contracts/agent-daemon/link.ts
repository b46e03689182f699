import { EventEmitter, once } from 'node:events'
import type { Socket } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import type { Logger } from 'pino'
import { ColonyError, type TurnCost } from '#proto'
import { results, tryConnect } from '../../shared/rpc/index.ts'
import { CallGate } from '../versions/index.ts'
import type { AgentCalls, AgentParams, AgentStream } from './calls.ts'
import { AgentClient, agentDaemonUnavailable } from './client.ts'
import type {
  AgentColony,
  AgentUpdate,
  Decision,
  Inheritance,
  Match,
  Search,
  TurnResult,
} from './contract.ts'

const reconnectMs = 100
const saveRetryMs = 1000
const restartTimeoutMs = 10_000

interface AgentLinkOptions {
  socket: string
  /** The sequence number of the last update that was stored. */
  after: () => number
  /** Gets each update once and in order. If it throws, that update is offered again later. */
  onUpdate: (update: AgentUpdate) => void
  log: Logger
}

/**
 * The supervisor's side of the agent daemon. It follows the daemon's updates across restarts of
 * either, and a call resolves only once `onUpdate` has seen its effects.
 */
export class AgentLink {
  readonly gate = new CallGate()
  readonly #options: AgentLinkOptions
  readonly #client = new AgentClient(() => this.#connect())
  readonly #progress = new EventEmitter().setMaxListeners(0)
  readonly #closed = new AbortController()
  #stream: Socket | undefined
  #isFollowing = false
  #seen = 0
  #saveError: ColonyError | undefined

  constructor(options: AgentLinkOptions) {
    this.#options = options
    void this.#keepFollowing()
  }

  async register(colony: AgentColony): Promise<void> {
    await this.#call('registerColony', { colony })
  }

  /** Ends the colony's agent and withdraws its requests. Its conversation is kept. */
  async release(colonyId: string): Promise<void> {
    await this.#call('releaseColony', { colony_id: colonyId })
    await this.#catchUp()
  }

  async prompt(colonyId: string, agent: string, text: string, key?: string): Promise<void> {
    await this.#call('launchSession', {
      colony_id: colonyId,
      agent,
      query: text,
      resume_latest: true,
      key,
    })
    await this.#catchUp()
  }

  /** Of the turn that was given this key, once it has ended and `onUpdate` has seen that. */
  async resultOf(colonyId: string, key: string): Promise<TurnResult | undefined> {
    const { result } = await this.#call('getTurnResult', { colony_id: colonyId, key })
    if (result) await this.#catchUp()
    return result
  }

  async interrupt(colonyId: string): Promise<void> {
    await this.#call('interruptColony', { colony_id: colonyId })
    await this.#catchUp()
  }

  async transcript(colonyId: string, page: { after: number; limit: number }) {
    return (await this.#call('getTranscript', { colony_id: colonyId, ...page })).entries
  }

  async search({ colonyIds, ...rest }: Search): Promise<Match[]> {
    return (await this.#call('searchTranscripts', { colony_ids: colonyIds, ...rest })).matches
  }

  async costs(): Promise<TurnCost[]> {
    return (await this.#call('listCosts', {})).turns
  }

  async markSeen(colonyId: string): Promise<void> {
    await this.#call('markSeen', { colony_id: colonyId })
    await this.#catchUp()
  }

  /** The next prompt will follow on from the turn that this entry ended, or from none with 0. */
  async rewind(colonyId: string, entryId: number, checkpoint: string): Promise<void> {
    await this.#call('rewindConversation', { colony_id: colonyId, entry_id: entryId, checkpoint })
    await this.#catchUp()
  }

  /** Gives the fork's own id of the last entry that it got. */
  async inherit({ parentId, entryId, child }: Inheritance): Promise<number> {
    const inherited = await this.#call('inheritConversation', {
      colony_id: parentId,
      entry_id: entryId,
      child,
    })
    await this.#catchUp()
    return inherited.entry_id
  }

  /** Deletes all that was said in a released colony, and keeps what it cost. */
  async dropConversation(colonyId: string): Promise<void> {
    await this.#call('dropConversation', { colony_id: colonyId })
  }

  async lastEntryId(colonyId: string): Promise<number> {
    return (await this.#call('getLastEntry', { colony_id: colonyId })).id
  }

  async decide(requestId: string, decision: Decision): Promise<void> {
    const { error_data: error } = await this.#call('sendDecision', {
      approval_id: requestId,
      ...(decision.approve
        ? { decision: 'approve', always: decision.always, answers: decision.answers }
        : { decision: 'deny', comment: decision.reason || 'No reason was given.' }),
    })
    if (error) throw ColonyError.fromBody(error)
    await this.#catchUp()
  }

  /** Hears when a turn or a request has begun or ended. Gives the function that stops that. */
  onChange(listener: () => void): () => void {
    this.#progress.on('change', listener)
    return () => this.#progress.off('change', listener)
  }

  close(): void {
    this.#closed.abort()
    this.#stream?.destroy()
  }

  async #keepFollowing(): Promise<void> {
    while (!this.#closed.signal.aborted) {
      await this.#follow().catch((err: unknown) => {
        if (!this.#closed.signal.aborted) this.#options.log.warn({ err }, 'lost the agent updates')
      })
      this.#isFollowing = false
      this.#stream?.destroy()
      await delay(this.#saveError ? saveRetryMs : reconnectMs)
    }
  }

  async #follow(): Promise<void> {
    const stream = (this.#stream = await tryConnect(this.#options.socket))
    if (!stream || this.#closed.signal.aborted) return
    this.#seen = Math.max(this.#seen, this.#options.after())
    const params: AgentStream['params'] = { after_sequence: this.#seen }
    const frames = results<AgentStream['frame']>(stream, 'Subscribe', params)
    for await (const { event } of frames) {
      if (event) this.#deliver(event.data)
      this.#isFollowing = true
      this.#progress.emit('progress')
    }
  }

  #deliver(update: AgentUpdate): void {
    this.#closed.signal.throwIfAborted()
    try {
      this.#options.onUpdate(update)
    } catch (error) {
      throw (this.#saveError = ColonyError.from(error))
    }
    this.#saveError = undefined
    this.#seen = update.sequence
    if (update.type !== 'entry') this.#progress.emit('change')
  }

  async #catchUp(): Promise<void> {
    const { sequence } = await this.#call('getLastSequence', {})
    await this.#until(() => this.#seen >= sequence, this.#restartTimeout())
  }

  #call<Name extends keyof AgentCalls>(method: Name, params: AgentParams<Name>) {
    return this.gate.pass(() => this.#client.call(method, params))
  }

  async #connect(): Promise<Socket> {
    const timeout = this.#restartTimeout()
    while (!timeout.aborted) {
      await this.#until(() => this.#isFollowing, timeout)
      const socket = await tryConnect(this.#options.socket)
      if (socket) return socket
      await delay(reconnectMs)
    }
    throw agentDaemonUnavailable()
  }

  async #until(isReached: () => boolean, signal: AbortSignal): Promise<void> {
    try {
      while (!isReached()) await once(this.#progress, 'progress', { signal })
    } catch {
      throw this.#saveError ?? agentDaemonUnavailable()
    }
  }

  #restartTimeout(): AbortSignal {
    return AbortSignal.any([this.#closed.signal, AbortSignal.timeout(restartTimeoutMs)])
  }
}
