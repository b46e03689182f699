import type { Daemon, Handlers } from '../daemon.ts'

export function syncHandlers({ colonies, work }: Pick<Daemon, 'colonies' | 'work'>) {
  return {
    sync: ({ name, resolve }) => work.sync(colonies.get(name), { resolve }),
  } satisfies Partial<Handlers>
}
