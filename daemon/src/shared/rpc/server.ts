import { once } from 'node:events'
import { chmodSync } from 'node:fs'
import { mkdir, rm } from 'node:fs/promises'
import { createServer, type Socket } from 'node:net'
import { dirname } from 'node:path'
import { z } from 'zod'
import { ColonyError } from '#proto'
import { tryConnect } from './client.ts'
import { errorCodes, readLines, toLine } from './lines.ts'

const maxLineBytes = 10 * 1024 * 1024

const Call = z.object({
  jsonrpc: z.string().nullish(),
  method: z
    .string()
    .nullish()
    .transform((name) => name ?? ''),
  params: z.unknown().optional(),
  id: z.unknown().default(null),
})

/** A method's handler. It gets its params as they came off the wire. */
export interface Method<Params = never, Result = unknown, Field = never> {
  (params: unknown): Result | Promise<Result>
  /** Never set. It lets the compiler compare what the handler accepts with what a contract sends. */
  accepts?: (params: Params, field: Field) => void
}

interface Handlers {
  methods: Record<string, Method>
  /** Takes over the connection. Throws when the params do not decode. */
  subscribe?(params: unknown, socket: Socket): void
}

export function method<T extends z.ZodType, Result>(
  Params: T,
  run: (params: z.output<T>) => Result | Promise<Result>,
): Method<z.input<T>, Result, keyof z.input<T>> {
  return (params) => {
    const { data, error } = Params.safeParse(params ?? {})
    if (!error) return run(data)
    const problems = error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`)
    throw new ColonyError('invalid_request', `Invalid request. ${problems.join('; ')}`)
  }
}

/** Listens for hld's dialect of JSON-RPC, and returns the function that stops listening. */
export async function serve(path: string, handlers: Handlers): Promise<() => Promise<void>> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
  const listener = await tryConnect(path)
  listener?.destroy()
  if (listener) throw new ColonyError('wrong_state', `Another process already listens on ${path}.`)
  await rm(path, { force: true })

  const sockets = new Set<Socket>()
  // Half open, so that a client which closes its side after a call still gets the answer.
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket)
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy())
    converse(socket, handlers).then(
      () => socket.destroySoon(),
      () => socket.destroy(),
    )
  })
  await once(server.listen(path), 'listening')
  chmodSync(path, 0o600)
  return async () => {
    for (const socket of sockets) socket.destroy()
    await once(server.close(), 'close')
  }
}

async function converse(socket: Socket, handlers: Handlers): Promise<void> {
  const send = (message: object) => new Promise((sent) => socket.write(toLine(message), sent))
  let isStream = false
  for await (const line of readLines(socket.iterator({ destroyOnReturn: false }), maxLineBytes)) {
    if (isStream) continue
    const call = decode(line)
    if (!call) {
      await send({ id: null, error: { code: errorCodes.parse, message: 'Parse error' } })
    } else if (call.method !== 'Subscribe' || !handlers.subscribe) {
      await send({ id: call.id, ...(await answer(call, handlers)) })
    } else {
      try {
        handlers.subscribe(call.params, socket)
        isStream = true
      } catch {
        await send({ id: null, error: { code: errorCodes.params, message: 'Invalid params' } })
        return
      }
    }
  }
}

function decode(line: string) {
  try {
    return Call.parse(JSON.parse(line) ?? {})
  } catch {
    return undefined
  }
}

async function answer(call: z.infer<typeof Call>, { methods }: Handlers): Promise<object> {
  if (call.jsonrpc !== '2.0') {
    return {
      error: { code: errorCodes.request, message: 'Invalid request: jsonrpc must be "2.0"' },
    }
  }
  const run = Object.hasOwn(methods, call.method) ? methods[call.method] : undefined
  if (!run)
    return { error: { code: errorCodes.method, message: `Method not found: ${call.method}` } }
  try {
    return { result: await run(call.params) }
  } catch (cause) {
    const error = ColonyError.from(cause)
    const message = [error.message, error.hint].filter(Boolean).join(' ')
    return { error: { code: errorCodes.other, message, data: error } }
  }
}
