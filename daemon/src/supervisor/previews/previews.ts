import { rm } from 'node:fs/promises'
import type { Logger } from 'pino'
import {
  layoutOf,
  SerialQueue,
  type Environment,
  type Layout,
  type ManagedProcess,
} from '../../shared/system/index.ts'
import { ownAddresses } from './addresses.ts'
import { findCaddy, type Caddy } from './caddy.ts'
import { dnsmasq } from './dnsmasq.ts'
import type { Gate } from './gate.ts'
import { listenersOf, readListeners, writeListeners, type Listeners } from './listeners.ts'
import { serveNotices, type Visit } from './notice-server.ts'
import { serverConfig, type Route } from './rules/caddy-config.ts'
import { markerOf, otherDashboardHosts, type PreviewPorts } from './rules/hosts.ts'

type Ports = PreviewPorts & { dnsPort: number }

/** Keeps Caddy's routes equal to those that the colonies want, and dnsmasq answering for them. */
export class Previews {
  readonly #caddy: Caddy
  readonly #resolvers: ManagedProcess[]
  readonly #environment: Environment
  readonly #layout: Layout
  readonly #log: Logger
  readonly #reloads = new SerialQueue()
  #ports: Ports = { previewPort: 0, dnsPort: 0 }
  #routes: () => Route[] = () => []
  /** The config that Caddy is known to have. */
  #loaded: string | undefined
  #nextReload: Promise<void> | undefined

  private constructor(caddy: Caddy, listeners: Listeners, environment: Environment, log: Logger) {
    this.#caddy = caddy
    this.#resolvers = listeners.resolvers.map((resolver) =>
      dnsmasq(resolver, () => this.#ports.dnsPort, environment, log),
    )
    this.#environment = environment
    this.#layout = layoutOf(environment.home)
    this.#log = log
  }

  /** Finds what already runs, and starts nothing. What listens elsewhere than it should is ended. */
  static async find(environment: Environment, log: Logger): Promise<Previews> {
    const layout = layoutOf(environment.home)
    const find = async (listeners: Listeners) =>
      new Previews(await findCaddy(environment, listeners, log), listeners, environment, log)
    const [before, wanted] = [readListeners(layout), listenersOf(environment)]
    if (JSON.stringify(before) !== JSON.stringify(wanted)) {
      await (await find(before)).stop()
      writeListeners(layout, wanted)
    }
    return find(wanted)
  }

  get pids() {
    return { caddy: this.#caddy.pid(), dnsmasq: this.#resolvers[0]?.pid ?? null }
  }

  /** Whether an earlier supervisor left a listener for previews that still stands. */
  isServing(): Promise<boolean> {
    return this.#caddy.admin.hasServer()
  }

  async start(
    ports: Ports,
    { routes, ...answers }: { routes: () => Route[]; visit: Visit; gate: Gate },
  ): Promise<void> {
    this.#ports = ports
    this.#routes = routes
    await serveNotices(this.#layout.noticeSocket, answers, this.#log)
    await Promise.all([
      this.#caddy.start(ports, async () => {
        await this.#reloads.run(() => (this.#loaded = undefined))
        await this.#reload()
      }),
      ...this.#resolvers.map((resolver) => resolver.start()),
    ])
  }

  /** Removes the sockets of a colony that has gone, which a keeper that was killed could not. */
  async forgetSockets(sockets: string[]): Promise<void> {
    for (const path of [...sockets, ...sockets.map(markerOf)]) await rm(path, { force: true })
  }

  /** Resolves when Caddy has the routes as they are now. A Caddy that is down gets them later. */
  async refresh(): Promise<void> {
    // The admin socket is itself replaced at each reload, and may drop a request.
    await this.#reload()
      .catch(() => this.#reload())
      .catch((error: unknown) => {
        this.#log.warn({ err: error }, 'Caddy did not take its routes')
      })
  }

  async stop(): Promise<void> {
    await Promise.all([this.#caddy.stop(), ...this.#resolvers.map((resolver) => resolver.stop())])
  }

  /** All changes that come during one reload share the next. */
  #reload(): Promise<void> {
    this.#nextReload ??= this.#reloads.run(async () => {
      this.#nextReload = undefined
      const { isPreviewOpen: isOpen, trustedProxies } = this.#environment
      const team = {
        isOpen,
        trustedProxies,
        ownAddresses: isOpen ? ownAddresses() : [],
        otherDashboardHosts: otherDashboardHosts(this.#environment),
      }
      const server = serverConfig(this.#layout, team, this.#routes())
      const wanted = JSON.stringify(server)
      if (wanted === this.#loaded) return
      this.#loaded = undefined
      for (const [name, place] of Object.entries(this.#caddy.servers(this.#ports)))
        await this.#caddy.admin.setServer(name, { ...place, ...server })
      this.#loaded = wanted
    })
    return this.#nextReload
  }
}
