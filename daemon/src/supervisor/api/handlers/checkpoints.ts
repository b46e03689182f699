import type { Daemon, Handlers } from '../daemon.ts'

export function checkpointHandlers({ colonies, work }: Pick<Daemon, 'colonies' | 'work'>) {
  return {
    checkpoint: ({ name, label }) => work.checkpoint(colonies.get(name), label),
    checkpoints: ({ name }) => work.listCheckpoints(colonies.get(name)),
    rewind: ({ name, ...request }) => work.rewind(colonies.get(name), request),
  } satisfies Partial<Handlers>
}
