import { readLog, runInside } from '../../colonies/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'
import { execOverSocket } from '../exec-socket.ts'

export function insideHandlers({ colonies }: Daemon) {
  return {
    exec: ({ name, command, stdin }, { signal }) =>
      runInside(colonies.get(name), command, { stdin, signal }),
    execStream({ name }) {
      const colony = colonies.get(name)
      return (socket, call) => execOverSocket(colony, socket, call.signal)
    },
    logs: ({ name, ...which }, { signal }) => readLog(colonies.get(name), which, signal),
  } satisfies Partial<Handlers>
}
