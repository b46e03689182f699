import { join } from 'node:path'
import type { Command, ProcessHost } from '../../contracts/keeper/index.ts'
import type { ColonySpec, ShellOptions } from '../../contracts/machine/index.ts'
import type { Environment, Variables } from '../../shared/system/index.ts'
import { inheritedVariables, inside } from '../mounts/index.ts'
import { databaseVariables } from './database.ts'
import { otherToolsVariables } from './rules/other-tools.ts'

export interface CommandPorts {
  environment: Environment
  keeper: ProcessHost
}

export function variablesOf(colony: ColonySpec, environment: Environment): Variables {
  const { variables, userHome, toolsDir } = environment
  const machinePath = variables.PATH ?? '/usr/local/bin:/usr/bin:/bin'
  return {
    ...inheritedVariables(variables),
    ...colony.toolset.variables,
    HOME: userHome,
    PATH: [colony.toolset.binDir ?? [], inside.jj, machinePath, join(toolsDir, 'bin')]
      .flat()
      .join(':'),
    COLONY_NAME: colony.name,
    COLONY_ROOT_PATH: inside.checkout,
    ...databaseVariables(colony, environment),
    ...otherToolsVariables(colony, inside.checkout),
    ...colony.variables,
  }
}

export function shellCommand(
  colony: ColonySpec,
  environment: Environment,
  line: string,
  { workingDir = '.', env = {} }: ShellOptions = {},
): Command {
  const root = colony.origin.checkout
  const cwd = join(root, workingDir)
  const base = variablesOf(colony, environment)
  const programs = [...new Set([cwd, root])].flatMap((dir) => [
    join(dir, 'node_modules/.bin'),
    join(dir, '.venv/bin'),
  ])
  const PATH = [...programs, base.PATH].join(':')
  return { argv: ['/bin/sh', '-c', line], cwd, env: { ...base, PATH, ...env } }
}

export function withNiceness(command: Command, niceness: number): Command {
  if (niceness === 0) return command
  return { ...command, argv: ['nice', '-n', String(niceness), ...command.argv] }
}
