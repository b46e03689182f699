import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { createServer, type AddressInfo, type Socket } from 'node:net'
import type { Logger } from 'pino'
import { ColonyError } from '#proto/errors'
import type { Relay } from '../../contracts/keeper/index.ts'
import { SerialQueue } from '../../shared/system/index.ts'
import { standInRules } from './firewall.ts'
import type { Hub } from './hub.ts'
import { connectTo, relayOptions } from './sockets.ts'
import { readHost, splice } from './splice.ts'

interface Closable {
  close(): unknown
}

/** One sandbox's relays. They live in the keeper, so previews need no supervisor. */
export class Relays {
  readonly #hub: Hub
  readonly #sandbox: { pid: number; ip: string }
  readonly #log: Logger
  readonly #open = new Map<string, Closable>()
  readonly #changes = new SerialQueue()
  #hosts: Record<string, number | string> = {}

  constructor(hub: Hub, sandbox: { pid: number; ip: string }, log: Logger) {
    this.#hub = hub
    this.#sandbox = sandbox
    this.#log = log
  }

  /** Relays that stay the same keep their connections. */
  set(relays: readonly Relay[]): Promise<void> {
    return this.#changes.run(async () => {
      const wanted = new Map(relays.map((relay) => [keyOf(relay), relay]))
      this.#hosts = relays.find((relay) => relay.kind === 'hairpin')?.hosts ?? {}
      for (const [key, open] of this.#open) {
        if (wanted.has(key)) continue
        open.close()
        this.#open.delete(key)
      }
      for (const [key, relay] of wanted) {
        if (!this.#open.has(key)) this.#open.set(key, await this.#openRelay(relay))
      }
    })
  }

  async #openRelay(relay: Relay): Promise<Closable> {
    const parts = new Set<Closable>()
    const close = () => parts.forEach((part) => part.close())
    const accept = (socket: Socket) => {
      const connection = { close: () => socket.destroy() }
      parts.add(connection)
      socket.once('close', () => parts.delete(connection))
      splice(socket, () => this.#dial(relay, socket))
    }
    try {
      for await (const listener of this.#listen(relay, accept)) parts.add(listener)
    } catch (error) {
      close()
      throw error
    }
    return { close }
  }

  async *#listen(relay: Relay, accept: (socket: Socket) => void): AsyncIterable<Closable> {
    const { pid, ip } = this.#sandbox
    const { sockets } = this.#hub
    switch (relay.kind) {
      case 'expose': {
        if ('path' in relay.at) rmSync(relay.at.path, { force: true })
        const at = 'path' in relay.at ? { path: relay.at.path } : { ...relay.at, host: '127.0.0.1' }
        const server = createServer(relayOptions, accept).listen(at)
        await once(server, 'listening').catch((error: unknown) => {
          throw 'port' in at ? hostPortRefused(at.port, error) : error
        })
        yield server
        if ('marker' in relay.at) yield placeMarker(relay.at.marker)
        return
      }
      case 'host_port':
        yield await sockets.listen(pid, { address: '127.0.0.1', port: relay.port }, accept)
        // A machine may have no IPv6.
        yield* await sockets.listen(pid, { address: '::1', port: relay.port }, accept).then(
          (server) => [server],
          () => [],
        )
        return
      case 'hairpin': {
        yield await this.#hub.acceptFrom(ip, relay.port, accept)
        if (!relay.onLoopback) return
        const at = { address: '127.0.0.1', port: 0, transparent: true }
        const standIn = await sockets.listen(pid, at, accept)
        yield standIn
        const rules = standInRules(relay.port, (standIn.address() as AddressInfo).port)
        await this.#hub.loadRules(pid, rules).catch((error: unknown) => {
          this.#log.warn({ err: error }, 'no tproxy: curl inside cannot follow preview URLs')
        })
      }
    }
  }

  async #dial(relay: Relay, from: Socket): Promise<Socket> {
    if (relay.kind === 'host_port') return connectToHost(relay.port)
    const port = relay.kind === 'expose' ? relay.port : this.#hosts[await readHost(from)]
    if (typeof port === 'string') return connectTo({ path: port })
    if (typeof port !== 'number') throw new Error('Not a host of this sandbox')
    return this.#hub.sockets.connect(this.#sandbox.pid, port)
  }
}

/** A hairpin keeps its connections when it learns of more hosts. */
const keyOf = (relay: Relay) => JSON.stringify({ ...relay, hosts: undefined })

function placeMarker(path: string): Closable {
  writeFileSync(path, '')
  return { close: () => rmSync(path, { force: true }) }
}

function connectToHost(port: number): Promise<Socket> {
  return connectTo({ host: '127.0.0.1', port }).catch(() => connectTo({ host: '::1', port }))
}

function hostPortRefused(port: number, cause: unknown): unknown {
  const { code } = cause as NodeJS.ErrnoException
  if (code !== 'EADDRINUSE' && code !== 'EACCES') return cause
  const reason = code === 'EACCES' ? 'is privileged' : 'is already in use'
  return new ColonyError('port_in_use', `Port ${port} on the host ${reason}.`, {
    hint: 'Choose another host port: colony forward NAME PORT:HOST_PORT',
    details: port,
    cause,
  })
}
