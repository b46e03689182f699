import { spentUsd, type AttemptRun, type Run, type TaskRun } from './state.ts'

/** Less than this buys no model call. */
const leastAllowanceUsd = 1e-6

export const isAtTurn = ({ plan }: TaskRun, { phase }: AttemptRun): boolean =>
  plan.prompt !== undefined && (phase === 'working' || phase === 'resolving')

const wantsTurn = (task: TaskRun, attempt: AttemptRun) =>
  attempt.allowanceUsd === null &&
  (isAtTurn(task, attempt) || (task.plan.prompt !== undefined && attempt.phase === 'spawning'))

const countWanting = ({ tasks }: Run) =>
  tasks.flatMap((task) => task.attempts.filter((attempt) => wantsTurn(task, attempt))).length

export function isOutOfBudget(run: Run): boolean {
  const { budget_usd: budgetUsd = Infinity } = run.settings
  return budgetUsd - spentUsd(run) < leastAllowanceUsd && countWanting(run) > 0
}

/**
 * Agents learn a turn's cost only for themselves, so turns that run at once each get a share of
 * what is left. One that uses up its share carries on with the next.
 */
export function shareBudget(run: Run): Run {
  const { budget_usd: budgetUsd } = run.settings
  if (budgetUsd === undefined) return run
  const promisedUsd = run.tasks
    .flatMap(({ attempts }) => attempts)
    .reduce((sum, { allowanceUsd }) => sum + (allowanceUsd ?? 0), 0)
  const freeUsd = budgetUsd - spentUsd(run) - promisedUsd
  if (freeUsd < leastAllowanceUsd) return run
  const allowanceUsd = freeUsd / countWanting(run)
  const tasks = run.tasks.map((task) => {
    const isDue = (attempt: AttemptRun) => isAtTurn(task, attempt) && attempt.allowanceUsd === null
    if (!task.attempts.some(isDue)) return task
    return {
      ...task,
      attempts: task.attempts.map((one) => (isDue(one) ? { ...one, allowanceUsd } : one)),
    }
  })
  return { ...run, tasks }
}
