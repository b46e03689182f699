import type { Environment } from '../system/index.ts'
import { requireInstalled } from './find.ts'
import { budgetUnenforceable, quotaUnenforceable, type Quota } from './rules/quota.ts'

/** Refuses an agent that is not installed, or that a budget or a quota could not stop. */
export function requireAgentWithin(
  budgetUsd: number | null | undefined,
  agent: string,
  environment: Environment,
  quota: Quota = {},
): void {
  if (requireInstalled(agent, environment).agent.abilities.cost) return
  if (typeof budgetUsd === 'number') throw budgetUnenforceable(agent)
  if (quota.monthlyUsd !== undefined) throw quotaUnenforceable(quota, agent)
}
