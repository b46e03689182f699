import type { Daemon, Handlers } from '../daemon.ts'

export function conflictHandlers({ colonies, conflicts }: Pick<Daemon, 'colonies' | 'conflicts'>) {
  return {
    conflicts: ({ name }) => conflicts.list(name === undefined ? undefined : colonies.get(name)),
  } satisfies Partial<Handlers>
}
