import { ColonyError } from '#proto'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { ColonySpec, FailedCommand } from '../../contracts/machine/index.ts'
import type { Environment } from '../../shared/system/index.ts'
import { shellCommand, withNiceness } from '../sandboxes/index.ts'

export interface StepPorts {
  environment: Environment
  keeper: Pick<KeeperClient, 'call' | 'spawn'>
}

export class CommandFailure extends ColonyError {
  readonly command: FailedCommand

  constructor(command: FailedCommand) {
    super('command_failed', `${command.line} exited with code ${command.exitCode}.`)
    this.command = command
  }
}

export interface StepOptions {
  signal: AbortSignal
  niceness?: number
}

/** The colon keeps a step apart from a service of the same name. */
export const jobOf = ({ id }: ColonySpec, step: FailedCommand['step']) => ({
  id,
  name: `setup:${step}`,
})

/** Runs a set-up command to its end. One that an earlier supervisor started is only waited for. */
export async function runCommand(
  colony: ColonySpec,
  { step, line }: Pick<FailedCommand, 'step' | 'line'>,
  { signal, niceness = 0 }: StepOptions,
  { environment, keeper }: StepPorts,
): Promise<void> {
  const job = jobOf(colony, step)
  const command = withNiceness(shellCommand(colony, environment, line), niceness)
  await keeper.call('startJob', { ...job, title: `$ ${line}`, command }, signal)
  const { exitCode } = await keeper.call('awaitJob', job, signal)
  if (exitCode !== 0) throw new CommandFailure({ step, line, exitCode })
}
