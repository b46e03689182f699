import { readLog, runInside } from '../../colonies/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'
import { execOverSocket } from '../exec-socket.ts'

export function insideHandlers({
  colonies,
  keeper,
  machine,
}: Pick<Daemon, 'colonies' | 'keeper' | 'machine'>) {
  return {
    exec: ({ name, command, stdin }, { signal }) =>
      runInside(colonies.get(name), command, { keeper, machine }, { stdin, signal }),
    execStream({ name }) {
      const colony = colonies.get(name)
      return (socket, call) => execOverSocket(colony, socket, call.signal, { keeper, machine })
    },
    logs: ({ name, ...which }, { signal }) =>
      readLog(colonies.get(name), which, signal, { keeper }),
  } satisfies Partial<Handlers>
}
