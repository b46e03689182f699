import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, rmSync } from 'node:fs'
import { connect, createServer, type Socket } from 'node:net'
import { join } from 'node:path'
import type { Access, Caller } from '../access/index.ts'

const idleMs = 300_000

interface Relay {
  socket: Promise<string>
  idle: NodeJS.Timeout
}

/** Caddy cannot end one visitor's streams, so each credential reaches an app by a socket of its own. */
export class Relays {
  readonly #dir: string
  readonly #access: Access
  readonly #open = new Map<string, Relay>()

  constructor(dir: string, access: Access) {
    this.#dir = dir
    this.#access = access
    rmSync(dir, { recursive: true, force: true })
    mkdirSync(dir, { mode: 0o700 })
  }

  /** The name of a socket that leads to `target` for as long as the visitor has their standing. */
  socketFor(visitor: Caller, target: string): Promise<string> {
    const key = `${visitor.credentialId ?? ''} ${target}`
    const relay = this.#open.get(key) ?? this.#start(key, visitor, target)
    relay.idle.refresh()
    return relay.socket
  }

  #start(key: string, visitor: Caller, target: string): Relay {
    const connections = new Set<Socket>()
    const server = createServer({ allowHalfOpen: true }, (near) => {
      const far = connect({ path: target, allowHalfOpen: true })
      for (const [from, to] of [[near, far] as const, [far, near] as const]) {
        connections.add(from)
        from.on('error', () => to.destroy()).on('close', () => connections.delete(from))
        from.pipe(to)
      }
    })
    const ended = new AbortController()
    const end = () => ended.abort()
    const idle = setTimeout(() => (connections.size > 0 ? idle.refresh() : end()), idleMs).unref()
    ended.signal.addEventListener('abort', () => {
      this.#open.delete(key)
      clearTimeout(idle)
      server.close()
      for (const connection of connections) connection.destroy()
    })
    const name = randomBytes(8).toString('hex')
    const path = join(this.#dir, name)
    server.on('error', end).listen({ path, backlog: 4096 }).unref()
    const { signal } = ended
    const relay = { idle, socket: once(server, 'listening', { signal }).then(() => name) }
    this.#open.set(key, relay)
    signal.addEventListener('abort', this.#access.watch(visitor, end))
    return relay
  }
}
