import { join } from 'node:path'
import { ColonyError, type Output } from '#proto'
import type { AttachedProcess, Command } from '../../contracts/keeper/index.ts'
import { inheritedVariables, inside } from '../../machine/mounts/index.ts'
import type { Variables } from '../../shared/system/index.ts'
import { domains } from '../previews/index.ts'
import type { Colony } from './colony.ts'
import { databaseVariables } from './database.ts'
import { rivalVariables } from './rules/guesses.ts'
import { runToEnd, type RunOptions } from './run.ts'
import { servicesOf } from './view.ts'

/** The environment of everything that runs in a colony. */
export function variablesOf(colony: Colony): Variables {
  const { record, context } = colony
  const { variables, userHome, toolsDir } = context.environment
  const machinePath = variables.PATH ?? '/usr/local/bin:/usr/bin:/bin'
  const urls = servicesOf(record, context).flatMap(({ name, urls: [url, teamUrl] }) => {
    const service = name.toUpperCase().replace(/\W/g, '_')
    const isShared = teamUrl && context.environment.listen !== '127.0.0.1'
    return [
      ...(url ? [[`COLONY_URL_${service}`, url] as const] : []),
      ...(isShared ? [[`COLONY_TEAM_URL_${service}`, teamUrl] as const] : []),
    ]
  })
  return {
    ...inheritedVariables(variables),
    ...record.toolset.variables,
    HOME: userHome,
    PATH: [record.toolset.binDir ?? [], machinePath, join(toolsDir, 'bin')].flat().join(':'),
    COLONY_NAME: record.name,
    COLONY_ROOT_PATH: inside.checkout,
    ...databaseVariables(colony),
    ...Object.fromEntries(urls),
    ...rivalVariables(record, inside.checkout),
    __VITE_ADDITIONAL_SERVER_ALLOWED_HOSTS: `.${domains.local}`,
  }
}

/** A command line from colony.toml. As in an npm script, the project's own programs come first. */
export function shellCommand(
  colony: Colony,
  line: string,
  { workingDir = '.', env = {} }: { workingDir?: string; env?: Variables } = {},
): Command {
  const root = colony.record.origin.checkout
  const cwd = join(root, workingDir)
  const base = variablesOf(colony)
  const programs = [...new Set([cwd, root])].flatMap((dir) => [
    join(dir, 'node_modules/.bin'),
    join(dir, '.venv/bin'),
  ])
  const PATH = [...programs, base.PATH].join(':')
  return { argv: ['/bin/sh', '-c', line], cwd, env: { ...base, PATH, ...env } }
}

/** A failed colony keeps its sandbox, so that one can look into the failure. */
export function requireSandbox(colony: Colony): void {
  const { name, ip, state } = colony.record
  if (ip === null) {
    const isComing = state === 'spawning' || state === 'provisioning'
    throw new ColonyError('wrong_state', `${name} is ${state}, so nothing can run in it.`, {
      hint: isComing ? `Wait for it: colony wait ${name}` : `Start it: colony start ${name}`,
    })
  }
}

export async function spawnInside(colony: Colony, argv: string[]): Promise<AttachedProcess> {
  requireSandbox(colony)
  return colony.context.keeper.spawn(colony.id, plainCommand(colony, argv))
}

export async function runInside(
  colony: Colony,
  argv: string[],
  options?: RunOptions,
): Promise<Output<'exec'>> {
  requireSandbox(colony)
  return runToEnd(colony, plainCommand(colony, argv), options)
}

function plainCommand(colony: Colony, argv: string[]): Command {
  return { argv, cwd: colony.record.origin.checkout, env: variablesOf(colony) }
}
