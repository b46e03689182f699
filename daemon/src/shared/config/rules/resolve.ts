import { ColonyError, maxNameLength, parseColonyName } from '#proto'
import type { Config, DatabaseConfig, Toolchain } from './config.ts'
import type { ParsedFile } from './parse.ts'
import { findPortConflicts } from './ports.ts'
import { invalidConfig, type Problem } from './problems.ts'
import type { Settings } from './schema.ts'
import { resolveServices } from './services.ts'

export interface Template {
  name: string
  settings: Settings
}

/** Lays a file over its template and the defaults, or throws with all that is wrong. */
export function resolveConfig(file: ParsedFile, template: Template): Config {
  const { settings: own } = file
  const { settings: base } = template
  const found: Problem[] = []
  const config: Config = {
    name: resolveName(own.name, found),
    template: template.name,
    description: own.description || null,
    isDetected: false,
    found: [],
    importedFrom: [],
    ...resolveEnvironment(own, base),
    ...resolveServices(own, base, found),
    database: resolveDatabase(own, base),
    ...resolveSections(own, base),
  }
  const problems = [
    ...file.problems,
    ...[...found, ...findPortConflicts(config, file.places)].filter(
      (problem) => !file.problems.some((cause) => followsFrom(problem, cause)),
    ),
  ]
  if (problems.length > 0) throw invalidConfig(file, problems)
  return config
}

/** The nearest colony name to a folder's. */
export function nameAfterFolder(folder: string): string {
  const words = folder
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g)
  return (words ?? ['colony']).join('-').slice(0, maxNameLength).replace(/-$/, '')
}

/** A value that was refused is not reported again as missing. */
function followsFrom(problem: Problem, cause: Problem): boolean {
  return cause.line === undefined && cause.path.every((key, index) => key === problem.path[index])
}

function resolveName(name: string | undefined, problems: Problem[]): string {
  const path = ['name']
  if (name === undefined) {
    problems.push({ path, what: 'name is missing', fix: 'Add name = "my-app" under [colony].' })
    return ''
  }
  try {
    return parseColonyName(name)
  } catch (error) {
    const what = ColonyError.from(error).message.replace(/\.$/, '')
    problems.push({ path, what, fix: `Try name = "${nameAfterFolder(name)}".` })
    return ''
  }
}

function resolveEnvironment(own: Settings, base: Settings) {
  const given = toolchainOf(own)
  const environment = { ...toolchainOf(base), ...given }
  const keys = Object.keys(environment) as (keyof Toolchain)[]
  return { environment, environmentDefaults: keys.filter((key) => !(key in given)) }
}

function toolchainOf({ environment = {} }: Settings): Toolchain {
  return {
    ...(environment.node_version && { nodeVersion: environment.node_version }),
    ...(environment.package_manager && { packageManager: environment.package_manager }),
    ...(environment.rust_version && { rustVersion: environment.rust_version }),
    ...(environment.python_version && { pythonVersion: environment.python_version }),
    ...(environment.go_version && { goVersion: environment.go_version }),
  }
}

function resolveDatabase(own: Settings, base: Settings): DatabaseConfig | null {
  if (!own.database && !base.database) return null
  const unset = { host: null, port: null, database: null, user: null, password: null }
  return { type: 'sqlite', path: 'data/colony.db', ...unset, ...base.database, ...own.database }
}

function resolveSections(own: Settings, base: Settings) {
  const setup = { ...base.setup, ...own.setup }
  const agent = { ...base.agent, ...own.agent }
  const merge = { ...base.merge, ...own.merge }
  const network = { ...base.network, ...own.network }
  const limits = { ...base.limits, ...own.limits }
  return {
    dns: { enabled: true, ...base.dns, ...own.dns },
    terminal: { command: null, ...base.terminal, ...own.terminal },
    setup: {
      install: setup.install ?? null,
      build: setup.build || null,
      teardown: setup.teardown || null,
      copy: setup.copy ?? [],
      dependencies: setup.dependencies ?? 'shared',
    },
    pool: { size: 2, ...base.pool, ...own.pool },
    agent: {
      default: agent.default ?? 'claude',
      model: agent.model || null,
      instructions: agent.instructions || null,
    },
    // The last match wins, so the file's rules override the template's.
    permissions: [...(base.permissions ?? []), ...(own.permissions ?? [])],
    merge: {
      target: merge.target ?? null,
      check: merge.check || null,
      strategy: merge.strategy ?? 'squash',
    },
    network: { hostPorts: [...new Set(network.host_ports)], allow: network.allow ?? null },
    sandbox: { read: [], write: [], hide: [], ...base.sandbox, ...own.sandbox },
    limits: {
      memoryBytes: limits.memory ?? null,
      cpus: limits.cpus ?? null,
      processes: limits.processes ?? null,
      budgetUsd: limits.budget_usd ?? null,
    },
    preview: { strict: false, ...base.preview, ...own.preview },
  }
}
