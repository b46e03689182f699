import { once } from 'node:events'
import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import { ColonyError, errorStatuses, type Envelope } from '#proto'

const heartbeatMs = 15_000

export function sendData(
  reply: FastifyReply,
  fields: Pick<Envelope, 'data'> & Partial<Envelope>,
): FastifyReply {
  const envelope: Envelope = {
    requestId: reply.request.id,
    timestamp: new Date().toISOString(),
    status: 'success',
    statusCode: 200,
    error: null,
    ...fields,
  }
  return reply.code(envelope.statusCode).send(envelope)
}

export function sendError(reply: FastifyReply, cause: unknown): FastifyReply {
  // Fastify's own refusals, such as a body that is no JSON, come with their status.
  const { statusCode: refusal = 500, message } = cause as Error & { statusCode?: number }
  const error =
    refusal < 500
      ? new ColonyError('invalid_request', message, {
          hint: 'Send a JSON object of at most 1 MiB.',
        })
      : ColonyError.from(cause)
  const statusCode = refusal < 500 ? refusal : errorStatuses[error.code]
  if (statusCode >= 500) reply.log.error({ err: cause }, 'request failed')
  if (statusCode === 429)
    reply.header('retry-after', (error.details as { retryAfterSeconds: number }).retryAfterSeconds)
  if (statusCode === 401) reply.header('www-authenticate', 'Bearer')
  return sendData(reply, { status: 'error', statusCode, data: null, error: error.toJSON() })
}

/** Server-sent events. A sequence number is the id that a client resumes from. */
export async function sendEvents(
  reply: FastifyReply,
  batches: AsyncIterable<{ sequence?: number }[]>,
  gone: AbortSignal,
): Promise<void> {
  const response = reply.hijack().raw
  response.writeHead(200, {
    ...(reply.getHeaders() as OutgoingHttpHeaders),
    'content-type': 'text/event-stream',
    'cache-control': 'no-store',
  })
  response.flushHeaders()
  const heartbeat = setInterval(
    () => response.writableNeedDrain || response.write(':\n\n'),
    heartbeatMs,
  )
  try {
    for await (const batch of batches) {
      const text = batch.map((item) => {
        const id = item.sequence === undefined ? '' : `id: ${item.sequence}\n`
        return `${id}data: ${JSON.stringify(item)}\n\n`
      })
      if (!response.write(text.join(''))) await once(response, 'drain', { signal: gone })
    }
  } catch (error) {
    response.write(`event: error\ndata: ${JSON.stringify(ColonyError.from(error))}\n\n`)
  } finally {
    clearInterval(heartbeat)
    response.end()
  }
}
