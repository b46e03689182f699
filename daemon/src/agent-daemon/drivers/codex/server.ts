import { z } from 'zod'
import type { AgentProcess } from '../../process.ts'

const Message = z.object({
  id: z.union([z.number(), z.string()]).optional(),
  method: z.string().optional(),
  params: z.unknown().optional(),
  result: z.unknown().optional(),
  error: z.object({ message: z.string() }).optional(),
})
type Message = z.infer<typeof Message>

/** A notification, or with `id` a request that waits for `respond`. */
type Incoming = Pick<Message, 'id' | 'params'> & { method: string }

/** `codex app-server`, which speaks JSON-RPC without the `jsonrpc` field. */
export class Server {
  readonly process: AgentProcess
  /** Set during a turn. Between turns every request is refused. */
  listener: ((message: Incoming) => void) | undefined
  readonly #calls = new Map<Message['id'], (response: Message) => void>()
  #lastId = 0

  constructor(process: AgentProcess) {
    this.process = process
    process.onMessage = (raw) => {
      const message = process.read(Message, raw)
      const { id, method, params } = message
      if (method === undefined) this.#calls.get(id)?.(message)
      else if (this.listener) this.listener({ id, method, params })
      else if (id !== undefined) this.refuse(id, method)
    }
  }

  async call<Result>(method: string, params: object, shape: z.ZodType<Result>): Promise<Result> {
    const id = (this.#lastId += 1)
    const response = new Promise<Message>((resolve) => this.#calls.set(id, resolve))
    this.process.send({ id, method, params })
    const { result, error } = await Promise.race([response, this.process.gone])
    this.#calls.delete(id)
    if (error) throw new Error(`Codex refused ${method}: ${error.message}`)
    return this.process.read(shape, result)
  }

  async command(method: string, params: object): Promise<void> {
    await this.call(method, params, z.unknown())
  }

  respond(id: number | string, result: object): void {
    this.process.send({ id, result })
  }

  refuse(id: number | string, method: string): void {
    this.process.send({ id, error: { code: -32601, message: `Colony cannot answer ${method}.` } })
  }
}
