import { once } from 'node:events'
import { createServer, type Server, type Socket } from 'node:net'
import type { WebSocket } from 'ws'
import { ColonyError, isReadOnly, operations, type Output } from '#proto'
import { delimit, undelimit, type ClientMessage, type ServerMessage } from '#proto/stream'
import { redactStream, requirePermission, type Caller } from '../access/index.ts'
import type { Daemon, SocketCall } from './daemon.ts'
import { followState } from './follow-state.ts'
import { limits } from './limits.ts'

const maxClientMessageBytes = 64 * 1024

/** Clients get the same events, so each is encoded once. A redacted one is another object. */
const encoded = new WeakMap<object, Uint8Array>()

interface Subscriber {
  /** The client's first message. */
  hello(): Promise<ClientMessage & { identity: Caller }>
  send(messages: Uint8Array[]): Promise<unknown>
  gone: AbortSignal
}

export function streamOverWebSocket(daemon: Daemon, socket: WebSocket, call: SocketCall) {
  const { signal: gone, connection, identity } = call
  return serveState(daemon, {
    async hello() {
      const timer = setTimeout(() => socket.terminate(), limits.timeoutMs)
      const message = once(socket, 'message', { signal: gone }).finally(() => clearTimeout(timer))
      const [bytes] = (await message) as [Buffer]
      return { ...decodeHello(daemon, bytes), identity }
    },
    send: (messages) =>
      new Promise((sent) => {
        // One write for the batch, where each frame would have its own.
        connection.cork()
        for (const bytes of messages)
          socket.send(bytes, bytes === messages.at(-1) ? sent : undefined)
        connection.uncork()
        if (messages.length === 0) sent(undefined)
      }),
    gone,
  })
}

export function createStreamServer(daemon: Daemon): Server {
  return createServer((socket) => {
    void streamOverSocket(daemon, socket).finally(() => socket.destroySoon())
  })
}

function streamOverSocket(daemon: Daemon, socket: Socket): Promise<void> {
  const connection = new AbortController()
  socket.setTimeout(limits.timeoutMs, () => socket.destroy())
  socket.on('error', () => socket.destroy()).once('close', () => connection.abort())
  return serveState(daemon, {
    async hello() {
      const chunks = socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>
      let first: Uint8Array = new Uint8Array()
      for await (first of undelimit(chunks, maxClientMessageBytes)) break
      socket.resume()
      const hello = decodeHello(daemon, first)
      socket.setTimeout(0)
      const identity = await daemon.access.requireBearer(hello.token)
      requirePermission(identity, operations.stream.permission)
      if (!socket.destroyed)
        socket.once(
          'close',
          daemon.access.watch(identity, () => socket.destroy()),
        )
      await daemon.ready
      return { ...hello, identity }
    },
    send: (messages) =>
      new Promise((sent) => socket.write(Buffer.concat(messages.map(delimit)), sent)),
    gone: connection.signal,
  })
}

async function serveState(daemon: Daemon, subscriber: Subscriber): Promise<void> {
  const { server } = daemon.codecs
  const encode = (item: Output<'events'>) => {
    const bytes = encoded.get(item) ?? server.encode(messageOf(item))
    encoded.set(item, bytes)
    return bytes
  }
  try {
    const hello = await subscriber.hello()
    const { identity } = hello
    const state = followState(daemon, hello, { signal: subscriber.gone, identity })
    for await (const batch of isReadOnly(identity) ? redactStream(daemon.secrets, state) : state) {
      await subscriber.send(batch.map(encode))
    }
  } catch (error) {
    await subscriber.send([
      server.encode({ type: 'error', error: ColonyError.from(error).toJSON() }),
    ])
  }
}

function messageOf(item: Output<'events'>): ServerMessage {
  if (item.type === 'snapshot') return { type: 'snapshot', snapshot: item }
  if (item.type === 'resources') return { type: 'resources', resources: item }
  return { type: 'event', event: item }
}

function decodeHello(daemon: Daemon, bytes: Uint8Array): ClientMessage {
  try {
    const message: Partial<ClientMessage> = daemon.codecs.client.decode(bytes)
    if (message.type === 'subscribe') return message as ClientMessage
  } catch {
    // Refused below, like any other first message.
  }
  throw new ColonyError('invalid_request', 'The first message must be a Subscribe.', {
    hint: 'The schema is proto/colony.proto.',
  })
}
