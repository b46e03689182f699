import { promptOf } from './attempt.ts'
import { isAtTurn } from './budget.ts'
import { fillCommand, fillPrompt } from './placeholders.ts'
import { chosenOf, type AttemptRun, type Run, type Step, type TaskRun } from './state.ts'

/** What has to be under way in this state. */
export function stepsOf(run: Run): Step[] {
  return run.tasks.flatMap((task) => stepsOfTask(run, task))
}

/** Undefined unless it is due. A key begins with its task's name, which has no dot. */
export function findStep(run: Run, key: string): Step | undefined {
  const [name] = key.split('.')
  const task = run.tasks.find(({ plan }) => plan.name === name)
  return task && stepsOfTask(run, task).find((step) => step.key === key)
}

function stepsOfTask(run: Run, task: TaskRun): Step[] {
  const { name } = task.plan
  if (task.state === 'needs_approval') return [{ type: 'ask', key: name, task: name, attempt: 0 }]
  return task.attempts.flatMap((attempt, index) => stepOf(run, task, attempt, index) ?? [])
}

function stepOf(run: Run, task: TaskRun, attempt: AttemptRun, index: number): Step | undefined {
  const { name, prompt = '', run: command = '', check = '' } = task.plan
  const { phase, serial, allowanceUsd, mustStop } = attempt
  if (phase === 'done' && !mustStop) return undefined
  const step = { key: `${name}.${index}.${serial}`, task: name, attempt: index }
  const resultOf = (wanted: string) => textOf(run.tasks.find(({ plan }) => plan.name === wanted))

  if (mustStop) return { ...step, type: 'stop' }
  if (phase === 'spawning') return { ...step, type: 'spawn' }
  if (phase === 'saving') return { ...step, type: 'save' }
  if (!isAtTurn(task, attempt)) {
    return {
      ...step,
      type: 'command',
      ...fillCommand(phase === 'checking' ? check : command, resultOf),
    }
  }
  if (run.settings.budget_usd !== undefined && allowanceUsd === null) return undefined
  const text = promptOf(attempt, fillPrompt(prompt, resultOf))
  return { ...step, type: 'turn', prompt: text, allowanceUsd, isResolving: phase === 'resolving' }
}

/** A failed task with no result of its own gives why it failed. */
function textOf(task: TaskRun | undefined): string {
  return ((task && chosenOf(task)?.result) || task?.error) ?? ''
}
