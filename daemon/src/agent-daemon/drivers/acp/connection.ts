import { setImmediate } from 'node:timers/promises'
import type * as acp from '@agentclientprotocol/sdk'
import type { AgentProcess } from '../../process.ts'

export interface Listener {
  update(notification: acp.SessionNotification): void
  permit(request: acp.RequestPermissionRequest): Promise<acp.RequestPermissionResponse>
}

export interface Connection {
  /** What the agent says while there is none, such as a replayed history, is dropped. */
  listener?: Listener
  request<Response>(method: string, params: object): Promise<Response>
  cancel(sessionId: string): void
}

/** The agent's answer to a request was an error. Its process is still there. */
export class Refusal extends Error {
  readonly status: number

  constructor({ code, message, data }: acp.RequestError) {
    const { details } = (data ?? {}) as { details?: unknown }
    super(typeof details === 'string' ? details : message)
    this.status = code
  }
}

/** The SDK is in no bundle, and is loaded when the first of these agents starts. */
export async function connect(process: AgentProcess): Promise<Connection> {
  const sdk = await import('@agentclientprotocol/sdk')
  const { agent } = sdk
    .client({ name: 'colony' })
    .onNotification('session/update', ({ params }) => connection.listener?.update(params))
    .onRequest(
      'session/request_permission',
      ({ params }) => connection.listener?.permit(params) ?? { outcome: { outcome: 'cancelled' } },
    )
    .connect({
      readable: new ReadableStream({
        start(queue) {
          process.onMessage = (message) => queue.enqueue(message as acp.AnyMessage)
        },
      }),
      writable: new WritableStream({ write: (message) => process.send(message) }),
    })

  const connection: Connection = {
    async request<Response>(method: string, params: object) {
      try {
        return await Promise.race([agent.request<Response>(method, params), process.gone])
      } catch (error) {
        throw error instanceof sdk.RequestError ? new Refusal(error) : error
      } finally {
        // The SDK may hand over an answer before the updates that preceded it.
        await setImmediate()
      }
    },
    cancel: (sessionId) =>
      void agent.notify('session/cancel', { sessionId }).catch(() => undefined),
  }
  return connection
}
