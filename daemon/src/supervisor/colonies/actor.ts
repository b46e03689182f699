import { setTimeout as delay } from 'node:timers/promises'
import type { Logger } from 'pino'
import { ColonyError } from '#proto'
import type { Spare } from '../../contracts/machine/index.ts'
import type { Config, ServiceConfig } from '../../shared/config/index.ts'
import { SerialQueue, type Clock } from '../../shared/system/index.ts'
import type { Colony } from './colony.ts'
import type { LifecycleSteps } from './lifecycle-steps.ts'
import { retryWhileUnavailable } from './retry.ts'
import { enter, recoveryOf } from './rules/lifecycle.ts'
import { serviceStatus } from './rules/record.ts'
import { requireRestartable } from './services/restart.ts'

export interface ActorPorts extends Clock {
  steps: LifecycleSteps
  log: Pick<Logger, 'warn'>
}

/** A sandbox that keeps ending is made again no more often than this. */
const shortestLifeMs = 2000

/** Carries out one colony's commands in order, so that it never waits for another colony. */
export class Actor {
  readonly colony: Colony
  readonly #steps: LifecycleSteps
  readonly #ports: ActorPorts
  readonly #commands = new SerialQueue()
  /** Aborts the way up and all that watches the sandbox. A stop need not wait for an install. */
  #life = new AbortController()
  #ends = 0
  /** By service. Each ends the watch on that service alone. */
  readonly #watches = new Map<string, AbortController>()

  constructor(colony: Colony, ports: ActorPorts) {
    this.colony = colony
    this.#steps = ports.steps
    this.#ports = ports
  }

  /** Picks up wherever the record says that the colony was. */
  resume(spare?: Spare): Promise<void> {
    const life = this.#renewLife()
    return this.#run(async () => {
      const recovery = recoveryOf(this.colony.record)
      if (recovery === 'remove') return this.#persist(() => this.#steps.remove(this.colony))
      if (recovery !== 'bring_up') await this.#followRename()
      if (recovery === 'watch') {
        this.#steps.watchLimits(this.colony)
        return this.#watchSandbox(life)
      }
      if (recovery === 'stop' && this.colony.record.state === 'stopped') return
      if (recovery !== 'bring_up') await this.#persist(() => this.#steps.stop(this.colony))
      if (recovery !== 'stop') await this.#bringUp(life, spare)
    })
  }

  /** Resolves when the colony is running or has failed. A healthy one is left as it is. */
  async start(config: Config): Promise<void> {
    const ends = this.#ends
    await this.settled()
    // A stop that came meanwhile is the later command.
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
      const wanted = { goal: 'running', config, isSetUp } as const
      if (record.ip !== null || record.state === 'stopping') {
        this.colony.enter('stopping', wanted)
        await this.#persist(() => this.#steps.stop(this.colony))
      }
      this.colony.enter('provisioning', wanted)
      await this.#bringUp(life)
    })
  }

  /** Resolves when the service is healthy again. Other commands need not wait for that. */
  async restartService(name: string, signal: AbortSignal): Promise<void> {
    await this.#run(async () => {
      const life = this.#life.signal
      const service = requireRestartable(this.colony, name)
      this.#watches.get(name)?.abort()
      await this.#steps
        .endForRestart(this.colony, service, life)
        .finally(() => this.#supervise(service, life))
    })
    await this.#steps.awaitRestart(this.colony, name, signal)
  }

  stop(): Promise<void> {
    return this.#end('stopped', 'stop')
  }

  remove(): Promise<void> {
    return this.#end('removed', 'remove')
  }

  /** `store` puts the new name in the record, once the commands before it are done. */
  rename(store: () => void): Promise<void> {
    return this.#run(async () => {
      await this.#followRename()
      store()
      await this.#followRename()
    })
  }

  /** Resolves when the commands given so far are done. */
  settled(): Promise<void> {
    return this.#commands.run(() => undefined)
  }

  #end(goal: 'stopped' | 'removed', step: 'stop' | 'remove'): Promise<void> {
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
      return this.#persist(() => this.#steps[step](this.colony))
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

  #persist(work: () => Promise<void>): Promise<void> {
    return retryWhileUnavailable(work, this.#ports)
  }

  async #followRename(): Promise<void> {
    if (this.colony.record.formerName === undefined) return
    await this.#persist(() => this.#steps.followRename(this.colony))
  }

  #renewLife(): AbortSignal {
    this.#life.abort()
    this.#life = new AbortController()
    return this.#life.signal
  }

  async #bringUp(life: AbortSignal, spare?: Spare): Promise<void> {
    const { colony } = this
    try {
      await this.#persist(async () => {
        // A failed attempt must not leave its other services on their way up.
        const attempt = new AbortController()
        await this.#steps
          .bringUp(colony, AbortSignal.any([life, attempt.signal]), spare)
          .finally(() => {
            attempt.abort()
            spare = undefined
          })
      })
      this.#inBackground(this.#steps.superviseDatabase(colony, life), life)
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
    this.#inBackground(this.#steps.superviseService(this.colony, service, signal), signal)
  }

  async #fail(cause: unknown): Promise<void> {
    const { colony } = this
    this.#ports.log.warn({ err: cause, colony: colony.record.name }, 'colony failed')
    const failure = await this.#steps.failureOf(colony, cause)
    await this.#steps.endServices(colony).catch(() => undefined)
    const failed = Object.entries(colony.record.services).filter(
      ([, { state }]) => state === 'failed',
    )
    colony.enter('failed', { failure, services: Object.fromEntries(failed) })
  }

  /** A sandbox ends unasked when the keeper dies, or when something inside ends its first process. */
  #watchSandbox(life: AbortSignal): void {
    const { colony } = this
    if (colony.record.ip === null) return
    const startedAtMs = this.#ports.now().getTime()
    const ended = this.#steps.awaitSandboxEnd(colony, life).catch(() => null)
    const recovered = ended.then(async () => {
      if (life.aborted) return
      if (colony.record.state === 'failed') return colony.observe({ ip: null })
      colony.observe({
        ...enter(colony.record, 'provisioning', this.#ports.now().toISOString()),
        ip: null,
        services: {},
      })
      await delay(
        Math.max(0, startedAtMs + shortestLifeMs - this.#ports.now().getTime()),
        undefined,
        {
          signal: life,
        },
      )
      await this.resume()
    })
    this.#inBackground(recovered, life)
  }

  #inBackground(work: Promise<void>, life: AbortSignal): void {
    work.catch((error: unknown) => {
      const { record } = this.colony
      if (!life.aborted)
        this.#ports.log.warn({ err: error, colony: record.name }, 'watching failed')
    })
  }
}
