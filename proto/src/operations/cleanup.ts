import { z } from 'zod'
import { nothing, text, type OperationSpecs } from './spec.ts'

export const Garbage = z.object({
  id: z.string(),
  kind: z.enum(['colony', 'store', 'dependencies']),
  name: z.string(),
  bytes: z.number(),
  unmerged: z.string().nullable().describe('The work that would be lost with it.'),
})
export type Garbage = z.infer<typeof Garbage>

export const Unrecorded = z.object({
  id: z.string(),
  name: z.string().nullable(),
  repo: z.string().nullable(),
  path: z.string().describe('Where its files are.'),
  isRemoved: z.boolean(),
  isSpare: z.boolean().describe('Whether it shows no sign of having been a colony.'),
})
export type Unrecorded = z.infer<typeof Unrecorded>

export const cleanupOperations = {
  garbage: {
    summary: 'What takes space and is no longer in use',
    route: 'GET /gc',
    permission: 'colonies:read',
    input: nothing,
    output: z.array(Garbage),
  },
  gc: {
    summary: 'Drop the named garbage for good, and list what went',
    route: 'POST /gc',
    permission: 'colonies:write',
    input: z.strictObject({
      ids: z.array(text),
      confirmed: z
        .array(text)
        .optional()
        .describe('If given, whatever else has unmerged work by now is left.'),
    }),
    output: z.array(Garbage),
  },
  unrecorded: {
    summary: 'The workspaces that the database does not name, which gc leaves alone',
    route: 'GET /unrecorded',
    permission: 'colonies:read',
    input: nothing,
    output: z.array(Unrecorded),
  },
  rebuild: {
    summary: 'Make colonies again of the workspaces that the database does not name',
    route: 'POST /rebuild',
    permission: 'colonies:write',
    input: nothing,
    output: z.object({
      rebuilt: z.array(Unrecorded),
      failed: z.array(Unrecorded.extend({ reason: z.string() })),
    }),
  },
} as const satisfies OperationSpecs
