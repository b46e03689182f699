import { ColonyError, type Failure } from '#proto'
import type { Colony } from './colony.ts'
import type { LogPorts } from './logs.ts'

const failureLogLines = 30

/** The failure of something whose output is in the colony's log under `step`. */
export class StepError extends ColonyError {
  readonly step: string

  constructor(step: string, message: string, hint: string) {
    super('command_failed', message, { hint })
    this.step = step
  }
}

export async function failureOf(colony: Colony, cause: unknown, ports: LogPorts): Promise<Failure> {
  const { message, hint } = ColonyError.from(cause)
  if (!(cause instanceof StepError)) return { step: colony.record.state, message, hint, log: [] }
  const log = await logTail(colony, cause.step, ports).catch(() => [])
  return { step: cause.step, message, hint, log }
}

export async function logTail(
  colony: Colony,
  source: string,
  { keeper }: LogPorts,
): Promise<string[]> {
  const log = keeper.readLog({ id: colony.id, after: 0, follow: false })
  const attemptStart = colony.record.timeline.at(-1)?.at ?? ''
  return (await Array.fromAsync(log))
    .flat()
    .filter((line) => line.source === source && line.at >= attemptStart)
    .slice(-failureLogLines)
    .map((line) => line.text.slice(0, 500))
}
