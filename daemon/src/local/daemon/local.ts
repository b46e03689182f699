import type { ChildProcess } from 'node:child_process'
import { get } from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout as delay } from 'node:timers/promises'
import type { Envelope } from '#proto'
import { Client } from '#proto/client'
import { ColonyError } from '#proto/errors'
import {
  buildId,
  findManagedProcess,
  identify,
  isAlive,
  layoutOf,
  readOrEmpty,
  requireOwnRunDir,
  type Environment,
  type Layout,
} from '../../shared/system/index.ts'
import { launchSupervisor } from './launch.ts'

const startTimeoutMs = 60_000

const terminate = (pid: number) => void process.kill(pid, 'SIGTERM')

/** The daemon of one home, as a command on the same machine sees it. */
export class LocalDaemon {
  readonly #environment: Environment
  readonly #layout: Layout

  constructor(environment: Environment) {
    this.#environment = environment
    this.#layout = layoutOf(environment.home)
    requireOwnRunDir(this.#layout)
  }

  client(): Client {
    const token = this.#environment.token ?? readOrEmpty(this.#layout.token).trim()
    return new Client({ socketPath: this.#layout.apiSocket, token })
  }

  /** Whether the supervisor runs, or has died and left the processes that it manages running. */
  async exists(): Promise<boolean> {
    const managed = ['keeper', 'agent-daemon', 'caddy', 'dnsmasq']
    const hasManaged = managed.some((name) => findManagedProcess(name, this.#layout))
    return hasManaged || (await this.#runningBuild()) !== undefined
  }

  /**
   * Makes sure that a supervisor runs, and gives its process when this call started it. With
   * `upgrade`, one of another build is replaced; its colonies carry on.
   */
  async ensure(
    notify: (notice: string) => void,
    { upgrade = false } = {},
  ): Promise<ChildProcess | undefined> {
    const deadline = Date.now() + startTimeoutMs
    while (Date.now() < deadline) {
      const build = await this.#runningBuild()
      if (build !== undefined) {
        if (!upgrade || build === buildId()) return undefined
        notify('Replacing the supervisor with this build. Colonies keep running.')
        await this.#endSupervisor(terminate)
      }
      const launched = await launchSupervisor(this.#environment)
      launched?.notices.forEach((notice) => notify(notice))
      if (launched) return launched.child
      await delay(50)
    }
    throw new ColonyError('unavailable', 'A supervisor holds this home but does not answer.', {
      hint: `See why in ${this.#layout.logsDir}`,
    })
  }

  /** Ends the supervisor that runs, if any, and waits for the one that `start` brings. */
  async handOver(start: () => Promise<void>): Promise<void> {
    if ((await this.#runningBuild()) !== undefined) await this.#endSupervisor(terminate)
    await start()
    const deadline = Date.now() + startTimeoutMs
    while ((await this.#runningBuild()) === undefined) {
      if (Date.now() < deadline) await delay(50)
      else {
        throw new ColonyError('unavailable', 'The supervisor did not start.', {
          hint: `See why in ${this.#layout.logsDir}`,
        })
      }
    }
  }

  /** Replaces a damaged or lost database with a blank one, so that a supervisor can start. */
  async makeWayForRebuild(notify: (notice: string) => void): Promise<void> {
    const { setAsideFlawedDatabases } = await import('./set-aside.ts')
    const end = async () => {
      if ((await this.#runningBuild()) !== undefined) await this.#endSupervisor(terminate)
    }
    await setAsideFlawedDatabases(this.#layout, end, notify)
  }

  /** Resolves when no process of this home is left. */
  down(): Promise<void> {
    return this.#endSupervisor(() => this.client().call('down', {}))
  }

  async #endSupervisor(end: (pid: number) => Promise<unknown> | undefined): Promise<void> {
    const { pids } = await this.client().call('status', {})
    const supervisor = identify(pids.supervisor)
    await end(pids.supervisor)
    while (supervisor && isAlive(supervisor)) await delay(10)
  }

  #runningBuild(): Promise<string | undefined> {
    return new Promise((resolve) => {
      get({ socketPath: this.#layout.apiSocket, path: '/health', agent: false }, (response) => {
        json(response).then(
          (body) => resolve((body as Envelope<{ build: string }>).data?.build),
          () => resolve(undefined),
        )
      }).on('error', () => resolve(undefined))
    })
  }
}
