import type { Attempt, BroodState, TaskState } from '#proto'
import type { Plan, TaskPlan } from './plan.ts'

/** All that the engine knows. It is stored as JSON, so a change of shape needs a migration. */
export interface Run {
  settings: Plan['brood']
  state: BroodState
  error: string | null
  tasks: TaskRun[]
}

export interface TaskRun {
  plan: TaskPlan
  state: TaskState
  isApproved: boolean
  attempts: AttemptRun[]
  /** The index of the attempt that counts. */
  chosen: number | null
  isPicked: boolean
  error: string | null
}

export interface AttemptRun extends Omit<Attempt, 'rank'> {
  /** Counts its steps, which gives each a key of its own. */
  serial: number
  /** What the agent is told next, in place of the task's prompt. */
  followUp: string | null
  /** Its share of the budget for the turn that is due. */
  allowanceUsd: number | null
  cutOffs: number
  start: Start | null
  /** Its files at the end, on top of its start. */
  commit: string | null
  /** Its colony is due to be stopped. */
  mustStop: boolean
}

export interface Start {
  /** A commit with the tasks that it needs as parents. */
  commit: string
  /** The tasks that cannot land by themselves, so that their work is part of this one's diff. */
  carried: string[]
}

/** Carrying one out twice has the effect of once, so a step can be repeated after a crash. */
export type Step = { key: string; task: string; attempt: number } & (
  | { type: 'ask' | 'spawn' | 'save' | 'stop' }
  | { type: 'turn'; prompt: string; allowanceUsd: number | null; isResolving: boolean }
  | { type: 'command'; line: string; env: Record<string, string> }
)

export type Outcome =
  | { type: 'decided'; isApproved: boolean; reason: string | null }
  | {
      type: 'spawned'
      colony: string
      agent: string | null
      start: Start
      conflicts: string | null
    }
  | {
      type: 'answered'
      text: string
      error: string | null
      isCutOff: boolean
      costUsd: number | null
    }
  /** The exit code is null when the command's sandbox ended first. */
  | { type: 'exited'; exitCode: number | null; stdout: string; tail: string }
  | { type: 'saved'; commit: string; changes: Attempt['changes'] }
  | { type: 'stopped' }
  | { type: 'broke'; error: string; colony?: string }

export type BroodEvent =
  | { type: 'began' }
  | { type: 'step_ended'; key: string; outcome: Outcome }
  | { type: 'cancelled' }
  | { type: 'picked'; task: string; attempt: number }

export function newRun({ brood, tasks }: Plan): Run {
  return {
    settings: brood,
    state: brood.schedule === undefined ? 'running' : 'scheduled',
    error: null,
    tasks: tasks.map((plan) => ({
      ...{ plan, state: 'pending', isApproved: false },
      ...{ attempts: [], chosen: null, isPicked: false, error: null },
    })),
  }
}

export const hasEnded = ({ state }: { state: TaskState | BroodState }): boolean =>
  ['succeeded', 'failed', 'skipped', 'cancelled'].includes(state)

export const chosenOf = ({ attempts, chosen }: TaskRun): AttemptRun | undefined =>
  chosen === null ? undefined : attempts[chosen]

export const spentUsd = ({ tasks }: Run): number =>
  tasks.flatMap(({ attempts }) => attempts).reduce((sum, { costUsd }) => sum + (costUsd ?? 0), 0)
