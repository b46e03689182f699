import {
  collectGarbage,
  findCandidates,
  listGarbage,
  listUnrecorded,
  rebuild,
  type CleanupPorts,
  type RebuildPorts,
} from '../../colonies/index.ts'
import { newConversation } from '../../conversations/index.ts'
import type { Handlers } from '../daemon.ts'

export function cleanupHandlers(ports: CleanupPorts & RebuildPorts) {
  return {
    garbage: async () => listGarbage(await findCandidates(ports)),
    gc: (params) => collectGarbage(params, ports),
    unrecorded: () => listUnrecorded(ports),
    rebuild: () => rebuild(ports, newConversation({ allowAll: false })),
  } satisfies Partial<Handlers>
}
