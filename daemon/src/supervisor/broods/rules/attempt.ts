import type { TaskPlan } from './plan.ts'
import type { AttemptRun, Outcome } from './state.ts'

const maxCutOffs = 3
const carryOn = 'Your turn was cut off. Carry on with the task from where you were.'
const repeatAdvice = 'If it is safe to run twice, give the task retries.'

export function newAttempt({ agent }: TaskPlan, index: number): AttemptRun {
  return {
    ...{ colony: null, agent: agent[index % agent.length] ?? null, phase: 'spawning' },
    ...{ retries: 0, check: null, result: null, error: null, changes: null, costUsd: null },
    ...{ serial: 0, followUp: null, allowanceUsd: null, cutOffs: 0 },
    ...{ start: null, commit: null, mustStop: false },
  }
}

/** Takes one attempt on from the step that has ended. */
export function afterStep(attempt: AttemptRun, plan: TaskPlan, outcome: Outcome): AttemptRun {
  const next = { serial: attempt.serial + 1, followUp: null, allowanceUsd: null }
  return { ...attempt, ...next, ...changesAfter(attempt, plan, outcome) }
}

function changesAfter(attempt: AttemptRun, plan: TaskPlan, outcome: Outcome): Partial<AttemptRun> {
  if (attempt.mustStop) return { mustStop: false }
  switch (outcome.type) {
    case 'spawned': {
      const { colony, agent, start, conflicts } = outcome
      return {
        colony,
        agent,
        start,
        followUp: conflicts,
        phase: conflicts ? 'resolving' : 'working',
      }
    }
    case 'answered': {
      const costUsd =
        outcome.costUsd === null ? attempt.costUsd : (attempt.costUsd ?? 0) + outcome.costUsd
      return { costUsd, ...afterTurn(attempt, plan, outcome) }
    }
    case 'exited':
      return afterCommand(attempt, plan, outcome)
    case 'saved':
      return { phase: 'done', commit: outcome.commit, changes: outcome.changes }
    case 'broke': {
      const phase = ['spawning', 'saving'].includes(attempt.phase) ? 'done' : 'saving'
      return {
        phase,
        error: attempt.error ?? outcome.error,
        colony: outcome.colony ?? attempt.colony,
      }
    }
    default:
      return {}
  }
}

function afterTurn(
  { phase, allowanceUsd, cutOffs, followUp }: AttemptRun,
  plan: TaskPlan,
  { text, error, isCutOff, costUsd }: Extract<Outcome, { type: 'answered' }>,
): Partial<AttemptRun> {
  if (error === null)
    return phase === 'resolving' ? { phase: 'working' } : { result: text, phase: afterWork(plan) }
  // The agent may never have read the prompt, so it comes again.
  const again = {
    followUp: followUp?.startsWith(carryOn) ? followUp : `${carryOn}\n\n${followUp ?? ''}`,
  }
  if (allowanceUsd !== null && (costUsd ?? 0) >= allowanceUsd * (1 - 1e-6)) return again
  if (isCutOff && cutOffs < maxCutOffs) return { ...again, cutOffs: cutOffs + 1 }
  return { phase: 'saving', error }
}

function afterCommand(
  { phase, retries, cutOffs }: AttemptRun,
  plan: TaskPlan,
  { exitCode, stdout, tail }: Extract<Outcome, { type: 'exited' }>,
): Partial<AttemptRun> {
  const isCheck = phase === 'checking'
  if (exitCode === 0)
    return isCheck
      ? { check: 'passed', phase: 'saving' }
      : { result: stdout, phase: afterWork(plan) }
  if (exitCode === null && isCheck && cutOffs < maxCutOffs) return { cutOffs: cutOffs + 1 }

  const what = isCheck ? `The check (${plan.check ?? ''})` : 'The command'
  const how =
    exitCode === null ? 'was cut off when its colony went down' : `exited with code ${exitCode}`
  const error = `${what} ${how}.\n${tail}`.trim()
  const known = isCheck ? ({ check: 'failed' } as const) : { result: stdout }
  const advice = exitCode === null && !isCheck ? `\n${repeatAdvice}` : ''
  if (retries >= plan.retries) return { ...known, phase: 'saving', error: error + advice }
  return { ...known, phase: 'working', retries: retries + 1, followUp: `${error}\n\nMend that.` }
}

const afterWork = ({ check }: TaskPlan) => (check === undefined ? 'saving' : 'checking')

export function promptOf({ followUp }: AttemptRun, taskPrompt: string): string {
  if (followUp === null) return taskPrompt
  return followUp.trim() === carryOn ? `${followUp}${taskPrompt}` : followUp
}

/** Indexes, best first: by outcome, then the smaller change, then the lower cost. */
export function rank(attempts: readonly AttemptRun[]): number[] {
  const scores = attempts.map(({ error, changes, costUsd }) => [
    error === null ? 0 : 1,
    // An attempt that did nothing is not the smallest change.
    changes?.files ? 0 : 1,
    changes ? changes.additions + changes.deletions : 0,
    costUsd ?? Number.MAX_VALUE,
  ])
  const compare = (a: number, b: number) =>
    scores[a]?.map((score, at) => score - (scores[b]?.[at] ?? 0)).find(Boolean) ?? 0
  return [...attempts.keys()].sort(compare)
}
