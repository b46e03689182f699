import type { Daemon, Handlers } from './daemon.ts'
import { accessHandlers } from './handlers/access.ts'
import { agentHandlers } from './handlers/agents.ts'
import { broodHandlers } from './handlers/broods.ts'
import { checkpointHandlers } from './handlers/checkpoints.ts'
import { cleanupHandlers } from './handlers/cleanup.ts'
import { colonyHandlers } from './handlers/colonies.ts'
import { conflictHandlers } from './handlers/conflicts.ts'
import { forkHandlers } from './handlers/fork.ts'
import { forwardHandlers } from './handlers/forwards.ts'
import { historyHandlers } from './handlers/history.ts'
import { insideHandlers } from './handlers/inside.ts'
import { machineHandlers } from './handlers/machine.ts'
import { mergeHandlers } from './handlers/merges.ts'
import { noteHandlers } from './handlers/notes.ts'
import { previewHandlers } from './handlers/previews.ts'
import { repairHandlers } from './handlers/repairs.ts'
import { reviewHandlers } from './handlers/review.ts'
import { shareHandlers } from './handlers/shares.ts'
import { syncHandlers } from './handlers/sync.ts'
import { terminalHandlers } from './handlers/terminals.ts'
import { webhookHandlers } from './handlers/webhooks.ts'

/** One handler for each entry in the table of operations. */
export function handlersOf(daemon: Daemon): Handlers {
  return {
    ...machineHandlers(daemon),
    ...colonyHandlers(daemon),
    ...cleanupHandlers(daemon),
    ...repairHandlers(daemon),
    ...insideHandlers(daemon),
    ...forwardHandlers(daemon),
    ...previewHandlers(daemon),
    ...shareHandlers(daemon),
    ...terminalHandlers(daemon),
    ...agentHandlers(daemon),
    ...historyHandlers(daemon),
    ...reviewHandlers(daemon),
    ...checkpointHandlers(daemon),
    ...syncHandlers(daemon),
    ...conflictHandlers(daemon),
    ...forkHandlers(daemon),
    ...mergeHandlers(daemon),
    ...broodHandlers(daemon),
    ...noteHandlers(daemon),
    ...accessHandlers(daemon),
    ...webhookHandlers(daemon),
  }
}
