import type { Daemon, Handlers } from '../daemon.ts'
import { followState } from '../follow-state.ts'
import { streamOverWebSocket } from '../stream.ts'

export function machineHandlers(daemon: Daemon) {
  return {
    status: () => daemon.status(),
    upgrade: ({ process }) => daemon.upgrade(process),
    down: () => daemon.down().then(() => null),
    events: (params, call) => followState(daemon, params, call),
    stream: () => (socket, call) => streamOverWebSocket(daemon, socket, call),
  } satisfies Partial<Handlers>
}
