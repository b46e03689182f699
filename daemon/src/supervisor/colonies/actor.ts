import { setTimeout as delay } from 'node:timers/promises'
import { ColonyError } from '#proto'
import type { Config, ServiceConfig } from '../../shared/config/index.ts'
import { SerialQueue } from '../../shared/system/index.ts'
import { bringUp } from './bring-up.ts'
import type { Colony } from './colony.ts'
import { superviseDatabase } from './database.ts'
import { watchLimits } from './limits.ts'
import type { Handover } from './provision.ts'
import { awaitRestart, endForRestart, requireRestartable } from './services/restart.ts'
import { enter, recoveryOf } from './rules/lifecycle.ts'
import { serviceStatus } from './rules/record.ts'
import { endServices, superviseService } from './services/services.ts'
import { failureOf } from './steps.ts'
import { remove, stop } from './tear-down.ts'

/** How long the keeper or the agent daemon may be away before a command gives up. */
const patienceMs = 30_000
/** A sandbox that keeps ending is made again no more often than this. */
const shortestLifeMs = 2000

/** Carries out one colony's commands in order, so that it never waits for another colony. */
export class Actor {
  readonly colony: Colony
  readonly #commands = new SerialQueue()
  /** Aborts the way up and all that watches the sandbox. A stop need not wait for an install. */
  #life = new AbortController()
  #ends = 0
  /** By service. Each ends the watch on that service alone. */
  readonly #watches = new Map<string, AbortController>()

  constructor(colony: Colony) {
    this.colony = colony
  }

  /** Picks up wherever the record says that the colony was. */
  resume(handover?: Handover): Promise<void> {
    const life = this.#renewLife()
    return this.#run(async () => {
      const recovery = recoveryOf(this.colony.record)
      if (recovery === 'remove') return patiently(() => remove(this.colony))
      if (recovery === 'watch') {
        watchLimits(this.colony)
        return this.#watchSandbox(life)
      }
      if (recovery === 'stop' && this.colony.record.state === 'stopped') return
      if (recovery !== 'bring_up') await patiently(() => stop(this.colony))
      if (recovery !== 'stop') await this.#bringUp(life, handover)
    })
  }

  /** Resolves when the colony is running or has failed. A healthy one is left as it is. */
  async start(config: Config): Promise<void> {
    const ends = this.#ends
    await this.settled()
    // A stop that came meanwhile is the later wish.
    if (ends !== this.#ends) return
    const { record } = this.colony
    const hasFailedService = Object.values(record.services).some(({ state }) => state === 'failed')
    if (record.state !== 'running' || hasFailedService) await this.restart(config)
  }

  restart(config: Config): Promise<void> {
    const life = this.#renewLife()
    return this.#run(async () => {
      const { record } = this.colony
      const isSetUp =
        record.isSetUp && JSON.stringify(record.config.setup) === JSON.stringify(config.setup)
      const wish = { goal: 'running', config, isSetUp } as const
      if (record.ip !== null || record.state === 'stopping') {
        this.colony.enter('stopping', wish)
        await patiently(() => stop(this.colony))
      }
      this.colony.enter('provisioning', wish)
      await this.#bringUp(life)
    })
  }

  /** Resolves when the service is healthy again. Other commands need not wait for that. */
  async restartService(name: string, signal: AbortSignal): Promise<void> {
    await this.#run(async () => {
      const life = this.#life.signal
      const service = requireRestartable(this.colony, name)
      this.#watches.get(name)?.abort()
      await endForRestart(this.colony, service, life).finally(() => this.#supervise(service, life))
    })
    await awaitRestart(this.colony, name, signal)
  }

  stop(): Promise<void> {
    return this.#end('stopped', stop)
  }

  remove(): Promise<void> {
    return this.#end('removed', remove)
  }

  /** Resolves when the commands given so far are done. */
  settled(): Promise<void> {
    return this.#commands.run(() => undefined)
  }

  #end(goal: 'stopped' | 'removed', end: typeof stop): Promise<void> {
    this.#ends++
    this.#life.abort()
    return this.#run(() => {
      try {
        this.colony.update({ goal })
      } catch (error) {
        // Nothing has changed, so the colony must be watched as before.
        this.resume().catch(() => undefined)
        throw error
      }
      return patiently(() => end(this.colony))
    })
  }

  #run(command: () => Promise<void> | void): Promise<void> {
    return this.#commands.run(() => {
      const { name, removedAt } = this.colony.record
      if (removedAt === null) return command()
      throw new ColonyError('not_found', `${name} has been removed.`, {
        hint: `Bring it back with: colony restore ${name}`,
      })
    })
  }

  #renewLife(): AbortSignal {
    this.#life.abort()
    this.#life = new AbortController()
    return this.#life.signal
  }

  async #bringUp(life: AbortSignal, handover?: Handover): Promise<void> {
    const { colony } = this
    try {
      await patiently(async () => {
        // A failed attempt must not leave its other services on their way up.
        const attempt = new AbortController()
        await bringUp(colony, AbortSignal.any([life, attempt.signal]), handover).finally(() => {
          attempt.abort()
          handover = undefined
        })
      })
      this.#inBackground(superviseDatabase(colony, life), life)
      for (const service of colony.record.config.services) {
        if (['stopped', 'failed'].includes(serviceStatus(colony.record, service.name).state))
          continue
        this.#supervise(service, life)
      }
    } catch (error) {
      if (life.aborted) return
      await this.#fail(error)
    }
    this.#watchSandbox(life)
  }

  #supervise(service: ServiceConfig, life: AbortSignal): void {
    const watch = new AbortController()
    this.#watches.set(service.name, watch)
    const signal = AbortSignal.any([life, watch.signal])
    this.#inBackground(superviseService(this.colony, service, signal), signal)
  }

  async #fail(cause: unknown): Promise<void> {
    const { colony } = this
    colony.context.log.warn({ err: cause, colony: colony.record.name }, 'colony failed')
    const failure = await failureOf(colony, cause)
    await endServices(colony).catch(() => undefined)
    const failed = Object.entries(colony.record.services).filter(
      ([, { state }]) => state === 'failed',
    )
    colony.enter('failed', { failure, services: Object.fromEntries(failed) })
  }

  /** A sandbox ends unasked when the keeper dies, or when something inside ends its first process. */
  #watchSandbox(life: AbortSignal): void {
    const { colony } = this
    if (colony.record.ip === null) return
    const startedAtMs = Date.now()
    const ended = colony.context.keeper.call('awaitEnd', { id: colony.id }, life).catch(() => null)
    const recovered = ended.then(async () => {
      if (life.aborted) return
      if (colony.record.state === 'failed') return colony.observe({ ip: null })
      colony.observe({
        ...enter(colony.record, 'provisioning', new Date().toISOString()),
        ip: null,
        services: {},
      })
      await delay(Math.max(0, startedAtMs + shortestLifeMs - Date.now()), undefined, {
        signal: life,
      })
      await this.resume()
    })
    this.#inBackground(recovered, life)
  }

  #inBackground(work: Promise<void>, life: AbortSignal): void {
    work.catch((error: unknown) => {
      const { context, record } = this.colony
      if (!life.aborted) context.log.warn({ err: error, colony: record.name }, 'watching failed')
    })
  }
}

/** Repeats `work` while a process that it needs is being restarted. */
async function patiently(work: () => Promise<void>): Promise<void> {
  let troubledSinceMs = 0
  let lastTroubleMs = 0
  for (;;) {
    try {
      await work()
      return
    } catch (error) {
      // A long install may live through several restarts, each of which gets the full patience.
      if (Date.now() - lastTroubleMs > patienceMs / 2) troubledSinceMs = Date.now()
      lastTroubleMs = Date.now()
      const isPassing = error instanceof ColonyError && error.code === 'unavailable'
      if (!isPassing || Date.now() - troubledSinceMs > patienceMs) throw error
      await delay(100)
    }
  }
}
