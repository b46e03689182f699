import { checkpoint, listCheckpoints, rewind } from '../../work/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function checkpointHandlers({ colonies }: Daemon) {
  return {
    checkpoint: ({ name, label }) => checkpoint(colonies.get(name), label),
    checkpoints: ({ name }) => listCheckpoints(colonies.get(name)),
    rewind: ({ name, ...wish }) => rewind(colonies.get(name), wish),
  } satisfies Partial<Handlers>
}
