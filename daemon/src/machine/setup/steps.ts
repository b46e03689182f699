import type { ColonySpec, FailedCommand, SetupStep } from '../../contracts/machine/index.ts'
import { CommandFailure, runCommand } from './command.ts'
import { build, forgetInstall, installDependencies, type InstallPorts } from './install.ts'

export async function runSetupStep(
  colony: ColonySpec,
  step: SetupStep,
  signal: AbortSignal,
  ports: InstallPorts,
): Promise<FailedCommand | null> {
  const { setup } = colony.config
  try {
    if (step === 'reinstall') await forgetInstall(colony, signal, ports)
    if (step === 'install' || step === 'reinstall')
      await installDependencies(colony, { signal }, ports)
    if (step === 'build' && setup.build) await build(colony, setup.build, signal, ports)
    if (step === 'teardown' && setup.teardown)
      await runCommand(colony, { step, line: setup.teardown }, { signal }, ports)
    return null
  } catch (error) {
    if (error instanceof CommandFailure) return error.command
    throw error
  }
}
