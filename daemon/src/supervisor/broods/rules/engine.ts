import { dollars } from '#proto/wording'
import { afterStep, newAttempt, rank } from './attempt.ts'
import { isOutOfBudget, shareBudget } from './budget.ts'
import { attemptsOf } from './plan.ts'
import { hasEnded, spentUsd, type BroodEvent, type Run, type Step, type TaskRun } from './state.ts'
import { findStep, stepsOf } from './steps.ts'

/** In a brood with more tasks than this, a colony stops when its task has ended. */
const maxTasksKeptRunning = 50

/**
 * The next state, and all the steps that are due in it, begun or not. An event for a step that is
 * not due changes nothing. Tasks that have not changed stay the same objects.
 */
export function advance(before: Run, event: BroodEvent): { run: Run; steps: Step[] } {
  let run = applyEvent(before, event)
  if (run.state === 'running') run = settle(run)
  return { run, steps: stepsOf(run) }
}

function applyEvent(run: Run, event: BroodEvent): Run {
  const change = (name: string, how: (task: TaskRun) => Partial<TaskRun>) => ({
    ...run,
    tasks: run.tasks.map((task) => (task.plan.name === name ? { ...task, ...how(task) } : task)),
  })
  if (event.type === 'began') return run
  if (event.type === 'cancelled') return hasEnded(run) ? run : halt(run, 'cancelled', null)
  if (event.type === 'picked')
    return change(event.task, () => ({ chosen: event.attempt, isPicked: true }))

  const { key, outcome } = event
  const step = findStep(run, key)
  if (!step) return run
  if (step.type !== 'ask') {
    return change(step.task, ({ attempts, plan }) => ({
      attempts: attempts.map((one, at) =>
        at === step.attempt ? afterStep(one, plan, outcome) : one,
      ),
    }))
  }
  if (outcome.type !== 'decided') return run
  const error = outcome.reason ? `It was denied: ${outcome.reason}` : 'It was denied.'
  return change(step.task, () =>
    outcome.isApproved ? { state: 'pending', isApproved: true } : { state: 'failed', error },
  )
}

function settle(before: Run): Run {
  const stopsEnded = before.tasks.length > maxTasksKeptRunning
  const tasks = release(
    before.tasks.map((task) => conclude(task, stopsEnded)),
    before.settings.max_parallel,
  )
  const run = { ...before, tasks }
  if (isOutOfBudget(run)) {
    const spent = `${dollars(spentUsd(run))} of ${dollars(run.settings.budget_usd ?? 0)}`
    return halt(run, 'failed', `The brood has reached its budget, with ${spent} spent.`)
  }
  if (!tasks.every(hasEnded)) return shareBudget(run)
  const failed = tasks.filter(({ state }) => state === 'failed').map(({ plan }) => plan.name)
  if (failed.length === 0) return { ...run, state: 'succeeded' }
  return { ...run, state: 'failed', error: `These tasks failed: ${failed.slice(0, 20).join(', ')}` }
}

function conclude(task: TaskRun, mustStop: boolean): TaskRun {
  if (task.state !== 'running' || task.attempts.some(({ phase }) => phase !== 'done')) return task
  const [chosen = 0] = rank(task.attempts)
  const error = task.attempts[chosen]?.error ?? null
  const attempts = task.attempts.map((attempt) => ({ ...attempt, mustStop }))
  return { ...task, state: error === null ? 'succeeded' : 'failed', attempts, chosen, error }
}

/** Skips, asks about or starts each task whose needs have ended. */
function release(before: TaskRun[], maxParallel: number): TaskRun[] {
  const tasks = new Map(before.map((task) => [task.plan.name, task]))
  let free = maxParallel - before.filter(({ state }) => state === 'running').length
  for (let hasSkipped = true; hasSkipped;) {
    hasSkipped = false
    for (const [name, task] of tasks) {
      if (task.state !== 'pending') continue
      const { plan } = task
      const needs = plan.needs.flatMap((need) => tasks.get(need) ?? [])
      if (!needs.every(hasEnded)) continue
      if (!isCalledFor(task, needs)) {
        tasks.set(name, { ...task, state: 'skipped' })
        hasSkipped = true
      } else if (plan.approve && !task.isApproved)
        tasks.set(name, { ...task, state: 'needs_approval' })
      else if (free-- > 0) {
        const attempts = Array.from({ length: attemptsOf(plan) }, (_, at) => newAttempt(plan, at))
        tasks.set(name, { ...task, state: 'running', attempts })
      }
    }
  }
  return [...tasks.values()]
}

function isCalledFor({ plan: { when } }: TaskRun, needs: TaskRun[]): boolean {
  if (when === 'success') return needs.every(({ state }) => state === 'succeeded')
  return when === 'always' || needs.some(({ state }) => state === 'failed')
}

function halt(run: Run, state: 'cancelled' | 'failed', error: string | null): Run {
  const tasks = run.tasks.map((task): TaskRun => ({
    ...task,
    state: hasEnded(task) ? task.state : 'cancelled',
    attempts: task.attempts.map((attempt) => ({
      ...attempt,
      ...{ phase: 'done', serial: attempt.serial + 1, allowanceUsd: null, mustStop: true },
    })),
  }))
  return { ...run, state, error, tasks }
}
