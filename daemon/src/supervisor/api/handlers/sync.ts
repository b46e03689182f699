import type { Daemon, Handlers } from '../daemon.ts'

export function syncHandlers({ colonies, work }: Pick<Daemon, 'colonies' | 'work'>) {
  return {
    sync: ({ name, resolve, remote }) => work.sync(colonies.get(name), { resolve, remote }),
  } satisfies Partial<Handlers>
}
