import { basename } from 'node:path'
import type { Brood, Task } from '#proto'
import { maxNameLength } from '#proto/names'
import type { Origin } from '../../../shared/git/index.ts'
import { rank } from './attempt.ts'
import { attemptsOf } from './plan.ts'
import { chosenOf, spentUsd, type Run, type TaskRun } from './state.ts'

/** What is fixed about a brood, or is none of the engine's business. */
export interface BroodRecord {
  id: string
  name: string
  /** Who started it, and so owns its colonies. */
  owner?: string
  createdAt: string
  endedAt: string | null
  origin: Origin
  /** The revision as it was asked for. Each run of a schedule looks it up again. */
  from?: string
  withChanges: boolean
  allowAll: boolean
  /** It came from `spawn --attempts`. */
  isByHand?: true
  nextRunAt?: string | null
  runCount?: number
  runOf?: { id: string; name: string }
}

export function viewOf(record: BroodRecord, run: Run, tasks = run.tasks): Brood {
  const { id, name, createdAt, endedAt, origin } = record
  const { objective, schedule = null, budget_usd: budgetUsd = null } = run.settings
  return {
    ...{ id, name, objective, project: basename(origin.checkout), repo: origin.checkout },
    ...{
      state: run.state,
      error: run.error,
      createdAt,
      endedAt,
      costUsd: spentUsd(run),
      budgetUsd,
    },
    schedule,
    nextRunAt: run.state === 'scheduled' ? (record.nextRunAt ?? null) : null,
    runOf: record.runOf?.name ?? null,
    tasks: tasks.map((task) => taskViewOf(record, task)),
  }
}

function taskViewOf({ isByHand }: BroodRecord, task: TaskRun): Task {
  const { plan, state, error, attempts, chosen, isPicked } = task
  const { name, needs, when, prompt = null, run = null } = plan
  const shown = chosenOf(task) ?? (attempts.length === 1 ? attempts[0] : undefined)
  const order = chosen === null ? null : rank(attempts)
  return {
    ...{ name, needs, when, prompt, run, state, error },
    colony: shown?.colony ?? null,
    result: chosenOf(task)?.result ?? null,
    attempts: attempts.map((attempt, at) => {
      const { colony, agent, phase, retries, check, result, error, changes, costUsd } = attempt
      const place = order && order.indexOf(at) + 1
      return { colony, agent, phase, retries, check, result, error, changes, costUsd, rank: place }
    }),
    awaitsPick: isByHand === true && chosen !== null && attempts.length > 1 && !isPicked,
  }
}

/** Unless a colony has it already. */
export function colonyNameOf({ name, isByHand }: BroodRecord, { plan }: TaskRun, attempt: number) {
  const suffix = attemptsOf(plan) > 1 ? `-${attempt + 1}` : ''
  const stem = (isByHand ? name : `${name}-${plan.name}`).toLowerCase().replaceAll('_', '-')
  return stem.slice(0, maxNameLength - suffix.length).replace(/-+$/, '') + suffix
}
