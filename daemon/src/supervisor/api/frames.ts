import { on } from 'node:events'
import type { WebSocket } from 'ws'
import type { z } from 'zod'
import { ColonyError, parseInput } from '#proto'

export type Frames = AsyncIterableIterator<[data: Buffer, isBinary: boolean], undefined>

export const framesOf = (socket: WebSocket) =>
  on(socket, 'message', { close: ['close'], highWaterMark: 16 }) as Frames

/** The message that a client must begin with. Undefined if it has left without one. */
export async function readStart<Message extends { type: string }>(
  schema: z.ZodType<Message>,
  frames: Frames,
) {
  const first = (await frames.next()).value
  if (!first) return undefined
  const message = parseMessage(schema, first[0])
  if (message.type !== 'start') throw new ColonyError('invalid_request', 'Send "start" first.')
  return message as Extract<Message, { type: 'start' }>
}

export function parseMessage<Schema extends z.ZodType>(schema: Schema, data: Buffer) {
  try {
    return parseInput(schema, JSON.parse(data.toString()))
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause
    throw new ColonyError('invalid_request', 'A text frame must be a JSON message.', {
      hint: 'Send input in binary frames.',
      cause,
    })
  }
}
