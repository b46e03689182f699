import { ColonyError } from '#proto'
import { dollars } from '#proto/wording'
import type { AgentColony } from '../../contracts/agent-daemon/index.ts'
import { budgetUnenforceable, roundingUsd } from '../../shared/agents/index.ts'
import type { Session } from '../schema.ts'

type Budgeted = Pick<AgentColony, 'name' | 'budgetUsd'>

export function spentUsd(sessions: readonly Session[]): number {
  return sessions.reduce((sum, { result, usage }) => sum + ((result ?? usage)?.costUsd ?? 0), 0)
}

/** Why a colony that has spent this much may spend no more, if that is so. */
export function budgetReached({ name, budgetUsd }: Budgeted, spent: number) {
  if (budgetUsd === undefined || spent < budgetUsd - roundingUsd) return undefined
  const message = `${name} has reached its budget of ${dollars(budgetUsd)}, with ${dollars(spent)} spent.`
  return new ColonyError('wrong_state', message, {
    hint: `Raise limits.budget_usd in colony.toml, then: colony restart ${name}`,
  })
}

/** Why `agent` may not begin a turn. */
export function budgetRefusal(colony: Budgeted, sessions: readonly Session[], agent: string) {
  if (colony.budgetUsd === undefined) return undefined
  if (hidesCost(sessions, agent)) return budgetUnenforceable(agent)
  return budgetReached(colony, spentUsd(sessions))
}

/** An agent that can report a cost may still not, for some models. */
export function hidesCost(sessions: readonly Session[], agent: string): boolean {
  const last = sessions.findLast(
    (one) => one.agent === agent && one.status === 'completed' && !one.isInherited,
  )
  return last !== undefined && last.result?.costUsd === undefined
}
