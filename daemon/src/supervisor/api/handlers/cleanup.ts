import {
  dropGarbage,
  findCandidates,
  listGarbage,
  type CleanupPorts,
} from '../../colonies/index.ts'
import type { Handlers } from '../daemon.ts'

export function cleanupHandlers(ports: CleanupPorts) {
  return {
    garbage: async () => listGarbage(await findCandidates(ports)),
    gc: async ({ ids }) => dropGarbage(await findCandidates(ports), ids),
  } satisfies Partial<Handlers>
}
