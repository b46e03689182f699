import { basename } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { ColonyError } from '#proto'
import type { Machine, SetupStep } from '../../contracts/machine/index.ts'
import type { Colony } from './colony.ts'
import { StepError } from './failures.ts'
import { blameLimit, type LimitPorts } from './limits.ts'

export type SetupPorts = LimitPorts & { machine: Pick<Machine, 'setup'> }

export interface ChangedPaths {
  changed: string[]
  conflicted?: string[]
}

/** Brings the colony's runtimes in line with its config and its files as they are now. */
export async function updateToolset(
  colony: Colony,
  signal: AbortSignal,
  { machine }: SetupPorts,
): Promise<void> {
  const toolset = await machine.setup.provideToolset(colony.spec, signal)
  if (!isDeepStrictEqual(toolset, colony.record.toolset)) colony.update({ toolset })
}

export async function setUp(
  colony: Colony,
  signal: AbortSignal,
  ports: SetupPorts,
  isInstalled = false,
): Promise<void> {
  if (!isInstalled) await runStep(colony, 'install', signal, ports)
  await runStep(colony, 'build', signal, ports)
  // With no service to wait for, it is stored together with `running`.
  if (colony.record.config.services.length > 0) colony.update({ isSetUp: true })
}

export async function runStep(
  colony: Colony,
  wanted: SetupStep,
  signal: AbortSignal,
  ports: SetupPorts,
): Promise<void> {
  const failed = await ports.machine.setup.run(colony.spec, wanted, signal)
  if (!failed) return
  const { step, line, exitCode } = failed
  const { name, config } = colony.record
  const change = `${config.isDetected ? 'run colony init and ' : ''}change setup.${step}`
  throw new StepError(
    `setup:${step}`,
    `The ${step} step (${line}) exited with code ${exitCode}.${await blameLimit(colony, exitCode, ports)}`,
    `Mend it in the workspace, or ${change} in colony.toml, then: colony start ${name}`,
  )
}

const dependencyFile =
  /^(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-(lock|workspace)\.yaml|bun\.lockb|.*\.lock|requirements.*\.txt|pyproject\.toml|Gemfile|go\.(mod|sum))$/

export const decidesDependencies = (path: string): boolean => dependencyFile.test(basename(path))

/**
 * Installs again if a lockfile or manifest is among the `changed` paths, and gives warnings. What
 * cannot be installed now is installed at the next start.
 */
export async function refreshDependencies(
  colony: Colony,
  { changed, conflicted = [] }: ChangedPaths,
  ports: SetupPorts,
): Promise<string[]> {
  if (!changed.some(decidesDependencies)) return []
  const { name, state, isSetUp } = colony.record
  colony.update({ isSetUp: false })
  if (state !== 'running') return []
  const unreadable = conflicted.find(decidesDependencies)
  if (unreadable) {
    return [`Dependencies were not installed. Resolve ${unreadable}, then: colony restart ${name}`]
  }
  try {
    await runStep(colony, 'reinstall', new AbortController().signal, ports)
    colony.update({ isSetUp })
    return []
  } catch (error) {
    const { message } = ColonyError.from(error)
    return [`${message} See colony logs ${name}, then: colony restart ${name}`]
  }
}
