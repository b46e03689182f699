import type { Daemon, Handlers } from '../daemon.ts'
import { terminalOverSocket } from '../terminal-socket.ts'

export function terminalHandlers({
  colonies,
  keeper,
  machine,
}: Pick<Daemon, 'colonies' | 'keeper' | 'machine'>) {
  return {
    terminals: ({ name }) => keeper.call('listTerminals', { id: colonies.get(name).id }),
    attach({ name }) {
      const colony = colonies.get(name)
      return (socket, call) => terminalOverSocket(colony, socket, call.signal, { keeper, machine })
    },
    closeTerminal: ({ name, terminal }) =>
      keeper.call('closeTerminal', { id: colonies.get(name).id, name: terminal }),
  } satisfies Partial<Handlers>
}
