import type { z } from 'zod'
import { accessOperations } from './operations/access.ts'
import { agentOperations } from './operations/agents.ts'
import { broodOperations } from './operations/broods.ts'
import { checkpointOperations } from './operations/checkpoints.ts'
import { cleanupOperations } from './operations/cleanup.ts'
import { colonyOperations } from './operations/colonies.ts'
import { conflictOperations } from './operations/conflicts.ts'
import { forkOperations } from './operations/fork.ts'
import { forwardOperations } from './operations/forwards.ts'
import { historyOperations } from './operations/history.ts'
import { insideOperations } from './operations/inside.ts'
import { machineOperations } from './operations/machine.ts'
import { mergeOperations } from './operations/merges.ts'
import { noteOperations } from './operations/notes.ts'
import { previewOperations } from './operations/previews.ts'
import { repairOperations } from './operations/repairs.ts'
import { reviewOperations } from './operations/review.ts'
import { shareOperations } from './operations/shares.ts'
import type { OperationSpec } from './operations/spec.ts'
import { syncOperations } from './operations/sync.ts'
import { terminalOperations } from './operations/terminals.ts'
import { webhookOperations } from './operations/webhooks.ts'

export { Garbage, Unrecorded } from './operations/cleanup.ts'
export { Status } from './operations/machine.ts'
export { Note } from './operations/notes.ts'
export { Share } from './operations/shares.ts'
export { Webhook } from './operations/webhooks.ts'
export type { OperationSpec } from './operations/spec.ts'

/** Everything that a client can ask of the daemon. */
export const operations = {
  ...machineOperations,
  ...colonyOperations,
  ...cleanupOperations,
  ...repairOperations,
  ...insideOperations,
  ...forwardOperations,
  ...previewOperations,
  ...shareOperations,
  ...terminalOperations,
  ...agentOperations,
  ...historyOperations,
  ...reviewOperations,
  ...checkpointOperations,
  ...syncOperations,
  ...conflictOperations,
  ...forkOperations,
  ...mergeOperations,
  ...broodOperations,
  ...noteOperations,
  ...accessOperations,
  ...webhookOperations,
}

type Operations = typeof operations
export type OperationName = keyof Operations
export type OperationsThatAnswer<Answer extends OperationSpec['answer']> = {
  [Name in OperationName]: (
    Operations[Name] extends { answer: infer Kind } ? Kind : undefined
  ) extends Answer
    ? Name
    : never
}[OperationName]

/** What a client sends, what a handler gets once defaults are filled in, and what comes back. */
export type Input<Name extends OperationName> = z.input<Operations[Name]['input']>
export type Params<Name extends OperationName> = z.output<Operations[Name]['input']>
export type Output<Name extends OperationName> = z.output<Operations[Name]['output']>
