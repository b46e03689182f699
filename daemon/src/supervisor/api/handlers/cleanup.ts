import { dropGarbage, findCandidates, listGarbage } from '../../colonies/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function cleanupHandlers({ context, colonies }: Daemon) {
  return {
    garbage: async () => listGarbage(await findCandidates(context, colonies.pools)),
    gc: async ({ ids }) => dropGarbage(await findCandidates(context, colonies.pools), ids),
  } satisfies Partial<Handlers>
}
