import { addForward, closeForwards } from '../../colonies/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function forwardHandlers({ colonies }: Daemon) {
  return {
    forward: ({ name, port, hostPort = port }) =>
      addForward(colonies.get(name), { port, hostPort }),
    stopForward: ({ name, ...ports }) => closeForwards(colonies.get(name), ports),
  } satisfies Partial<Handlers>
}
