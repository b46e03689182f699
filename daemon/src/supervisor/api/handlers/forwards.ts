import { addForward, closeForwards } from '../../colonies/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function forwardHandlers({ colonies, network }: Pick<Daemon, 'colonies' | 'network'>) {
  return {
    forward: ({ name, port, hostPort = port }) =>
      addForward(colonies.get(name), { port, hostPort }, network),
    stopForward: ({ name, ...ports }) => closeForwards(colonies.get(name), ports, network),
  } satisfies Partial<Handlers>
}
