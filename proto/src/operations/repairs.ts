import { z } from 'zod'
import { Colony } from '../colonies.ts'
import { absolutePath, colony, type OperationSpecs } from './spec.ts'

export const Adoption = z.object({
  repo: z.string().describe('Where the checkout is now.'),
  from: z.string().describe('Where it was.'),
  colonies: z.array(z.string()).describe('The colonies that follow it. Removed ones do too.'),
  warnings: z.array(z.string()),
})
export type Adoption = z.infer<typeof Adoption>

export const Rescue = z.object({
  colony: Colony,
  outcome: z.string().describe('What was brought back, and what is lost.'),
})
export type Rescue = z.infer<typeof Rescue>

export const repairOperations = {
  adopt: {
    summary: 'Have the colonies of a moved checkout follow it',
    route: 'POST /adopt',
    permission: 'colonies:write',
    input: z.strictObject({
      repo: absolutePath.describe('Where the checkout is now.'),
      from: absolutePath.optional().describe('Where it was, if Colony cannot tell.'),
    }),
    output: Adoption,
  },
  rescue: {
    summary: 'Make a lost workspace or store again from what is left, and start the colony',
    route: 'POST /colonies/:name/rescue',
    permission: 'colonies:write',
    input: colony,
    output: Rescue,
  },
} as const satisfies OperationSpecs
