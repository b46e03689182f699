import { Sync } from '../sync.ts'
import { colony, flag, type OperationSpecs } from './spec.ts'

export const syncOperations = {
  sync: {
    summary: 'Rebase a colony on its target branch',
    route: 'POST /colonies/:name/sync',
    permission: 'merges:write',
    input: colony.extend({
      resolve: flag.default(false).describe('Hand any conflicts to the agent, as a prompt.'),
      remote: flag
        .default(false)
        .describe(
          "Fetch the target's upstream and follow it too. Your repository does not change.",
        ),
    }),
    output: Sync,
  },
} as const satisfies OperationSpecs
