import type { Socket as DatagramSocket } from 'node:dgram'
import { once } from 'node:events'
import { fstatSync } from 'node:fs'
import { connect, createServer, Socket, type Server } from 'node:net'
import { Worker } from 'node:worker_threads'
import type { HostAndPort } from '../../contracts/keeper/index.ts'
import { programPath } from '../../shared/system/index.ts'
import type { SocketAnswer, SocketOrder } from './socket-thread.ts'

/** A relay passes on half-closes, and adds no delay of its own. */
export const relayOptions = { allowHalfOpen: true, noDelay: true }

/** Node would allocate this much for each read, however little arrives. */
const readBuffer = Buffer.alloc(64 * 1024)

/** Connects from the host's network. */
export async function connectTo(to: HostAndPort | { path: string }): Promise<Socket> {
  const socket = connect({ ...to, ...relayOptions })
  await once(socket, 'connect')
  return socket
}

/** Makes sockets in the network namespace of any process. */
export class Sockets {
  readonly #thread = new Worker(programPath('socket-thread'), { trackUnmanagedFds: false })
  readonly #waiting: ((answer: SocketAnswer) => void)[] = []
  readonly #listenerInodes = new Set<number>()

  constructor() {
    this.#thread.on('message', (answer: SocketAnswer) => this.#waiting.shift()?.(answer))
  }

  async connect(pid: number, port: number): Promise<Socket> {
    const fd = await this.#order({ action: 'connect', pid, port })
    const onread = {
      buffer: readBuffer,
      callback: (bytes: number): boolean => socket.push(Buffer.from(readBuffer.subarray(0, bytes))),
    }
    const socket = new Socket({ fd, readable: true, writable: true, allowHalfOpen: true, onread })
    return socket.setNoDelay()
  }

  async listen(
    pid: number,
    at: { address: string; port: number; transparent?: boolean },
    accept: (socket: Socket) => void,
  ): Promise<Server> {
    const fd = await this.#order({ action: 'bind', pid, ...at })
    const { ino } = fstatSync(fd)
    this.#listenerInodes.add(ino)
    const server = createServer(relayOptions, accept).listen({ fd })
    server.once('close', () => this.#listenerInodes.delete(ino))
    await once(server, 'listening')
    return server
  }

  isOwnListener(inode: number): boolean {
    return this.#listenerInodes.has(inode)
  }

  async bindDatagrams(pid: number, at: { address: string; port: number }): Promise<DatagramSocket> {
    const { createSocket } = await import('node:dgram')
    const fd = await this.#order({ action: 'bind_datagrams', pid, ...at })
    return createSocket('udp4').bind({ fd })
  }

  /** Gives the descriptor of a netlink socket that talks to the firewall. */
  openNetfilter(pid: number): Promise<number> {
    return this.#order({ action: 'netfilter', pid })
  }

  async #order(order: SocketOrder): Promise<number> {
    this.#thread.postMessage(order)
    const answer = await new Promise<SocketAnswer>((resolve) => this.#waiting.push(resolve))
    if ('fd' in answer) return answer.fd
    throw Object.assign(new Error(answer.message), { code: answer.code })
  }
}
