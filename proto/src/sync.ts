import { z } from 'zod'

export const SyncConflict = z.object({
  path: z.string(),
  kind: z.enum(['markers', 'binary', 'deleted', 'moved']),
  description: z.string().describe('What happened, and where each version is.'),
})
export type SyncConflict = z.infer<typeof SyncConflict>

export const Sync = z.object({
  colony: z.string(),
  target: z.string().describe('The branch that it followed, or the colony that it is stacked on.'),
  base: z.string().describe('The commit that the colony is on now.'),
  checkpoint: z.string().nullable().describe('The state before. Null if nothing had to change.'),
  changedFiles: z.number(),
  conflicts: z.array(SyncConflict),
  isHandedToAgent: z.boolean(),
  warnings: z.array(z.string()),
})
export type Sync = z.infer<typeof Sync>
