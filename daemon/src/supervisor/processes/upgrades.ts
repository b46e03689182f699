import { EventEmitter, once } from 'node:events'
import type { Logger } from 'pino'
import type { Colony, OutdatedProcess, ReplaceableProcess, Request } from '#proto'
import { isAtWork } from '#proto/standing'
import { SerialQueue } from '../../shared/system/index.ts'
import type { LastingProcess } from './lasting.ts'
import {
  replaceIdleAgentDaemon,
  replaceIdleKeeper,
  replaceKeeper,
  restartAgentDaemon,
  type ReplacePorts,
} from './replace.ts'

/** How long the agent daemon's start waits for the colonies to get their new sandboxes. */
const sandboxesTimeoutMs = 30_000

interface UpgradePorts extends ReplacePorts {
  colonies: () => Colony[]
  requests: () => Request[]
  /** Calls the listener after each change of those two, until the function that it gives is called. */
  onChange: (listener: () => void) => () => void
  /** Discards the spares. The next spawn has them made again. */
  drainSpares: () => Promise<void>
  log: Logger
}

/** Replaces a keeper or an agent daemon of another build: when it is idle, or when a user asks. */
export class Upgrades {
  readonly #ports: UpgradePorts
  readonly #replacements = new SerialQueue()
  readonly #changes = new EventEmitter<{ change: [] }>()
  readonly #closed = new AbortController()

  constructor(ports: UpgradePorts) {
    this.#ports = ports
  }

  outdated(): OutdatedProcess[] {
    const { keeper, agentDaemon } = this.#ports.processes
    return [keeper, agentDaemon].flatMap(({ name, mismatch }) =>
      mismatch ? { ...mismatch, interrupts: this.#usersOf(name) } : [],
    )
  }

  /** Call it once the colonies have been found again. */
  start(): void {
    const { keeper, agentDaemon } = this.#ports.processes
    void this.#replaceOnceIdle(keeper, () => this.#replaceIdleKeeper())
    void this.#replaceOnceIdle(agentDaemon, () => replaceIdleAgentDaemon(this.#ports))
  }

  /** Replaces what is outdated, whatever that interrupts, and gives what it has replaced. */
  replaceNow(only?: ReplaceableProcess): Promise<OutdatedProcess[]> {
    return this.#replacements.run(async () => {
      const due = this.outdated().filter(({ process }) => process === (only ?? process))
      if (due.length === 0) return due
      this.#ports.log.info({ due }, 'replacing on request')
      // Also for the keeper alone: its turns then end as cut off, and its queued prompts wait.
      await restartAgentDaemon(this.#ports, async () => {
        if (!due.some(({ process }) => process === 'keeper')) return
        await replaceKeeper(this.#ports)
        await this.#sandboxesAreBack()
      })
      return due
    })
  }

  /** Call it before the colonies are stopped for good, which would make both processes idle. */
  close(): void {
    this.#closed.abort()
  }

  /** The names of the colonies that a replacement would interrupt. */
  #usersOf(process: ReplaceableProcess): string[] {
    const { colonies, requests } = this.#ports
    // A brood's own requests are the supervisor's.
    const asking = requests().flatMap(({ colony, brood }) => (brood ? [] : colony))
    const isUser = (colony: Colony) =>
      process === 'keeper' ? needsSandbox(colony) : isAtWork(colony) || asking.includes(colony.name)
    return colonies()
      .filter(isUser)
      .map(({ name }) => name)
  }

  /** One of a newer contract is left to the user, who may have started this supervisor by mistake. */
  async #replaceOnceIdle(lasting: LastingProcess, replace: () => Promise<boolean>): Promise<void> {
    const isDue = () =>
      !this.#closed.signal.aborted &&
      lasting.mismatch !== undefined &&
      lasting.mismatch.contract <= lasting.mismatch.expectedContract
    if (!isDue()) return
    const log = this.#ports.log.child({ program: lasting.name })
    const isIdle = () => isDue() && this.#usersOf(lasting.name).length === 0
    await this.#until(async () => {
      try {
        if (!(await this.#replacements.run(() => isIdle() && replace()))) return !isDue()
        log.info('replaced with the installed build')
        return true
      } catch (err) {
        log.warn({ err }, 'could not be replaced')
        return false
      }
    })
  }

  async #replaceIdleKeeper(): Promise<boolean> {
    await this.#ports.drainSpares()
    const [sandbox] = await replaceIdleKeeper(this.#ports)
    if (!sandbox) return true
    // No event tells of the end of a sandbox that clients do not see, such as that of a merge's check.
    const ended = this.#ports.processes.direct.keeper.call('awaitEnd', sandbox, this.#closed.signal)
    void ended.catch(() => null).then(() => this.#changes.emit('change'))
    return false
  }

  #sandboxesAreBack(): Promise<void> {
    const areBack = () => this.#ports.colonies().every(({ state }) => state !== 'provisioning')
    return this.#until(areBack, AbortSignal.timeout(sandboxesTimeoutMs))
  }

  /** Looks now and after every change, also one that came while it was looking. */
  async #until(isDone: () => Promise<boolean> | boolean, signal = this.#closed.signal) {
    const announce = () => void this.#changes.emit('change')
    const stops = [this.#ports.onChange(announce), this.#ports.agents.onChange(announce)]
    try {
      while (!signal.aborted) {
        const changed = once(this.#changes, 'change', { signal }).catch(() => undefined)
        if (await isDone()) return
        await changed
      }
    } finally {
      for (const stop of stops) stop()
    }
  }
}

const needsSandbox = ({ state, ip }: Colony) =>
  ip !== null || !['stopped', 'failed'].includes(state)
