import { randomUUID } from 'node:crypto'
import type { Socket } from 'node:net'
import { z } from 'zod'
import type { AgentStream } from '../../contracts/agent-daemon/index.ts'
import { toLine } from '../../shared/rpc/index.ts'
import { now, type Journal, type Notice } from '../journal.ts'
import { eventOf } from './events.ts'

const heartbeatMs = 30_000
const maxBacklogBytes = 16 * 1024 * 1024
const replayBatch = 256

const Params = z.object({
  event_types: z.array(z.string()).nullish(),
  session_id: z.string().nullish(),
  run_id: z.string().nullish(),
  after_sequence: z.int().min(0).nullish(),
}) satisfies z.ZodType<Partial<Record<keyof AgentStream['params'], unknown>>>

/** Streams hld's live events, or with `after_sequence` every stored update after that one. */
export function subscribe(params: unknown, socket: Socket, journal: Journal): void {
  const { after_sequence: after, ...filter } = Params.parse(params ?? {})
  const heartbeat = setTimeout(
    () => send({ type: 'heartbeat', message: 'Connection alive' }),
    heartbeatMs,
  )
  function send(result: object): void {
    if (!socket.writable) return
    socket.write(toLine({ id: null, result }))
    heartbeat.refresh()
  }

  function announce(notices: Notice[]): void {
    for (const event of notices.flatMap((notice) => eventOf(notice) ?? [])) {
      const isWanted =
        (!filter.event_types?.length || filter.event_types.includes(event.type)) &&
        (!filter.session_id || filter.session_id === event.data.session_id) &&
        (!filter.run_id || filter.run_id === event.data.run_id)
      const isStalled = socket.writableLength > maxBacklogBytes
      if (isWanted && !isStalled) send({ event: { ...event, timestamp: now() } })
    }
  }

  // Read from the database as the socket drains, so that a slow follower costs no memory.
  let sent = after ?? 0
  function catchUp(): void {
    while (socket.writable && !socket.writableNeedDrain) {
      const updates = journal.records.updatesAfter(sent, replayBatch)
      if (updates.length === 0) return
      const timestamp = now()
      socket.cork()
      for (const data of updates) {
        send({ event: { type: 'colony_updated', timestamp, data } } satisfies AgentStream['frame'])
        sent = data.sequence
      }
      socket.uncork()
    }
  }

  const isReplay = typeof after === 'number'
  const onCommit = isReplay ? catchUp : announce
  journal.on('commit', onCommit)
  socket.on('close', () => {
    journal.off('commit', onCommit)
    clearTimeout(heartbeat)
  })
  send({ subscription_id: randomUUID(), message: 'Subscription established.' })
  if (!isReplay) return
  journal.continueAfter(after)
  socket.on('drain', catchUp)
  catchUp()
}
