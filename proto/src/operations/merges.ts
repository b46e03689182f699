import { z } from 'zod'
import { Colony } from '../colonies.ts'
import { Merge, MergeOutcome, MergeStrategy, Unmerge } from '../merges.ts'
import { colony, someText, text, type OperationSpecs } from './spec.ts'

const options = {
  message: someText.optional(),
  strategy: MergeStrategy.optional().describe('In place of `merge.strategy`.'),
  verify: z
    .boolean()
    .default(true)
    .describe('False leaves out the commit hooks. `merge.check` still runs.'),
  resolve: z.boolean().default(false).describe('Hand a conflict or a failed check to the agent.'),
}

export const mergeOperations = {
  merge: {
    summary: "Land a colony's changes on its target branch",
    route: 'POST /colonies/:name/merge',
    permission: 'merges:write',
    input: colony.extend(options),
    output: Merge,
  },
  mergeInOrder: {
    summary: 'Land several colonies in order. One that fails does not hold up the rest',
    route: 'POST /merges',
    permission: 'merges:write',
    input: z.strictObject({ names: z.array(text).min(1), ...options }),
    output: z.array(MergeOutcome),
  },
  mend: {
    summary: 'Sync a colony, and hand the failed check of its last merge to its agent',
    route: 'POST /colonies/:name/mend',
    permission: 'agents:write',
    input: colony,
    output: Colony,
  },
  unmerge: {
    summary: "Take a colony's last merge back",
    route: 'POST /colonies/:name/unmerge',
    permission: 'merges:write',
    input: colony,
    output: Unmerge,
  },
} as const satisfies OperationSpecs
