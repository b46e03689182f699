import type { ColonyError } from '#proto'
import type { AgentColony, TurnResult } from '../contracts/agent-daemon/index.ts'
import { monthOf, quotaReached, quotaUnenforceable } from '../shared/agents/index.ts'
import type { Records } from './records.ts'
import { budgetReached, budgetRefusal, hidesCost, spentUsd } from './rules/budget.ts'
import type { Session } from './schema.ts'

type Turn = Pick<Session, 'colonyId' | 'agent'>

export function refusalOf({ colonyId, agent }: Turn, records: Records): ColonyError | undefined {
  const colony = records.colony(colonyId)
  if (isUnlimited(colony)) return undefined
  const sessions = records.sessionsOf(colonyId)
  const refusal = budgetRefusal(colony, sessions, agent)
  if (refusal ?? colony.monthlyUsd === undefined) return refusal
  if (hidesCost(sessions, agent)) return quotaUnenforceable(colony, agent)
  return quotaReached(colony, spentThisMonthUsd(colony, records))
}

/** Whether a limit is reached with this turn, which costs `costUsd` or what it last reported. */
export function overrunOf({ id, colonyId }: Session, records: Records, costUsd = 0) {
  const colony = records.colony(colonyId)
  if (isUnlimited(colony)) return undefined
  const leftOut = costUsd ? id : undefined
  const counted = records.sessionsOf(colonyId).filter((one) => one.id !== leftOut)
  return (
    budgetReached(colony, spentUsd(counted) + costUsd) ??
    quotaReached(colony, spentThisMonthUsd(colony, records, leftOut) + costUsd)
  )
}

/** The most that a turn which begins now may cost. */
export function remainingUsd(colony: AgentColony, records: Records): number | undefined {
  if (isUnlimited(colony)) return undefined
  const { id, budgetUsd = Infinity, monthlyUsd = Infinity } = colony
  return Math.min(
    budgetUsd - spentUsd(records.sessionsOf(id)),
    monthlyUsd - spentThisMonthUsd(colony, records),
  )
}

/** A turn that got to its end stays completed. */
export function stoppedBy({ message, hint }: ColonyError, result?: TurnResult): TurnResult {
  const outcome = result?.outcome === 'completed' ? 'completed' : 'failed'
  return { ...result, outcome, error: [message, hint].join(' ') }
}

const isUnlimited = ({ budgetUsd, monthlyUsd }: AgentColony) =>
  budgetUsd === undefined && monthlyUsd === undefined

function spentThisMonthUsd({ owner, monthlyUsd }: AgentColony, records: Records, leftOut?: string) {
  if (owner === undefined || monthlyUsd === undefined) return 0
  return records.spentUsd(owner, monthOf(new Date()), leftOut)
}
