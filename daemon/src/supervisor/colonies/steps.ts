import { ColonyError, type Failure } from '#proto'
import type { Colony } from './colony.ts'
import { shellCommand } from './commands.ts'
import { blameLimit } from './limits.ts'

const failureLogLines = 30

/** The failure of something whose output is in the colony's log under `step`. */
export class StepError extends ColonyError {
  readonly step: string

  constructor(step: string, message: string, hint: string) {
    super('command_failed', message, { hint })
    this.step = step
  }
}

/** Runs a set-up command to its end. One that an earlier supervisor started is only waited for. */
export async function runStep(
  colony: Colony,
  step: 'install' | 'build' | 'teardown',
  line: string,
  signal: AbortSignal,
  niceness = 0,
): Promise<void> {
  const { keeper } = colony.context
  // The colon keeps a step apart from a service of the same name.
  const job = { id: colony.id, name: `setup:${step}` }
  const command = shellCommand(colony, line)
  if (niceness > 0) command.argv = ['nice', '-n', String(niceness), ...command.argv]
  await keeper.call('startJob', { ...job, title: `$ ${line}`, command }, signal)
  const { exitCode } = await keeper.call('awaitJob', job, signal)
  if (exitCode === 0) return
  const { name, config } = colony.record
  const change = `${config.isDetected ? 'run colony init and ' : ''}change setup.${step}`
  throw new StepError(
    job.name,
    `The ${step} step (${line}) exited with code ${exitCode}.${await blameLimit(colony, exitCode)}`,
    `Mend it in the workspace, or ${change} in colony.toml, then: colony start ${name}`,
  )
}

export async function failureOf(colony: Colony, cause: unknown): Promise<Failure> {
  const { message, hint } = ColonyError.from(cause)
  if (!(cause instanceof StepError)) return { step: colony.record.state, message, hint, log: [] }
  const log = await logTail(colony, cause.step).catch(() => [])
  return { step: cause.step, message, hint, log }
}

export async function logTail(colony: Colony, source: string): Promise<string[]> {
  const log = colony.context.keeper.readLog({ id: colony.id, after: 0, follow: false })
  const attemptStart = colony.record.timeline.at(-1)?.at ?? ''
  return (await Array.fromAsync(log))
    .flat()
    .filter((line) => line.source === source && line.at >= attemptStart)
    .slice(-failureLogLines)
    .map((line) => line.text.slice(0, 500))
}
