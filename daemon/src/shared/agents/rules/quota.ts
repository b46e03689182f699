import { ColonyError } from '#proto'
import { dollars } from '#proto/wording'

/** What one user may spend in a month, in all their colonies. */
export interface Quota {
  owner?: string
  monthlyUsd?: number
}

/** An agent that stops itself at the budget has added up the same costs in another order. */
export const roundingUsd = 1e-9

/** How every time in that month starts, in UTC. */
export const monthOf = (date: Date): string => date.toISOString().slice(0, 7)

/** Why a user who has spent this much in a month may spend no more, if that is so. */
export function quotaReached({ owner: user = '', monthlyUsd }: Quota, spentUsd: number) {
  if (monthlyUsd === undefined || spentUsd < monthlyUsd - roundingUsd) return undefined
  const message = `${user} has reached their quota of ${dollars(monthlyUsd)} a month, with ${dollars(spentUsd)} spent.`
  return new ColonyError('quota_exceeded', message, {
    hint: 'Ask an admin to raise it, or wait for the next month.',
    details: { user, monthlyUsd, spentUsd },
  })
}

export function quotaUnenforceable({ owner = '' }: Quota, agent: string): ColonyError {
  const message = `The agent ${agent} reports no cost, so ${owner}'s monthly quota cannot be enforced.`
  return new ColonyError('unsupported', message, {
    hint: 'Use another agent, or ask an admin to lift the quota.',
  })
}

export function budgetUnenforceable(agent: string): ColonyError {
  const message = `The agent ${agent} reports no cost, so limits.budget_usd cannot be enforced.`
  return new ColonyError('unsupported', message, {
    hint: 'Use another agent, or take budget_usd out of colony.toml and restart the colony.',
  })
}
