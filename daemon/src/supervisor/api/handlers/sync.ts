import { sync } from '../../work/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function syncHandlers({ colonies }: Daemon) {
  return {
    sync: ({ name, resolve }) => sync(colonies.get(name), { resolve }),
  } satisfies Partial<Handlers>
}
