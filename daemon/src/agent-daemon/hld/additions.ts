import { z } from 'zod'
import { ColonyError } from '#proto'
import type { AgentColony } from '../../contracts/agent-daemon/index.ts'
import { method } from '../../shared/rpc/index.ts'
import type { Records } from '../records.ts'
import type { Sessions } from '../sessions.ts'
import { OneColony } from './params.ts'

const Colony = z.object({
  id: z.string(),
  name: z.string(),
  workspace: z.string(),
  cwd: z.string(),
  stateDir: z.string(),
  env: z.record(z.string(), z.string()),
  agent: z.string().optional(),
  model: z.string().nullable(),
  instructions: z.string().nullable(),
  hasToolSocket: z.boolean().optional(),
  permissions: z.array(
    z.object({ tool: z.string(), pattern: z.string(), action: z.enum(['allow', 'ask', 'deny']) }),
  ),
  allowAll: z.boolean(),
  budgetUsd: z.number().optional(),
  owner: z.string().optional(),
  monthlyUsd: z.number().optional(),
} satisfies Record<keyof AgentColony, z.ZodType>)

const Page = OneColony.extend({ after: z.int().min(0), limit: z.int().min(1) })

/** The methods by which the supervisor runs a colony's turns. hld knows no colonies. */
export function addedMethods(sessions: Sessions, records: Records) {
  return {
    registerColony: method(z.object({ colony: Colony }), ({ colony }) => {
      sessions.register(colony)
      return { success: true }
    }),

    releaseColony: method(OneColony, async ({ colony_id }) => {
      await sessions.release(colony_id)
      return { success: true }
    }),

    interruptColony: method(OneColony, async ({ colony_id }) => {
      const ended = sessions.interrupt(colony_id)
      if (!ended) {
        throw new ColonyError('wrong_state', 'The agent is not working on anything.', {
          hint: 'See which agents are: colony list',
        })
      }
      await ended
      return { success: true }
    }),

    getTranscript: method(Page, ({ colony_id, after, limit }) => ({
      entries: records.transcript(colony_id, after, limit),
    })),

    getTurnResult: method(OneColony.extend({ key: z.string() }), ({ colony_id, key }) => ({
      result: records.sessionsOf(colony_id).find((session) => session.key === key)?.result,
    })),

    getLastSequence: () => ({ sequence: records.lastSequence() }),
  }
}
