import { z } from 'zod'

/** The processes that keep running when Colony is upgraded, until they are replaced. */
export const ReplaceableProcess = z.enum(['keeper', 'agent-daemon'])
export type ReplaceableProcess = z.infer<typeof ReplaceableProcess>

/** A process of another build than the installed one. After a downgrade, it is the newer one. */
export const OutdatedProcess = z.object({
  process: ReplaceableProcess,
  contract: z.number().describe('The version of the contract that it has.'),
  expectedContract: z.number().describe('The version that the supervisor has.'),
  interrupts: z.array(z.string()).describe('The colonies that replacing it now would interrupt.'),
})
export type OutdatedProcess = z.infer<typeof OutdatedProcess>
