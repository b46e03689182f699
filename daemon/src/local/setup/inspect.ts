import { execa } from 'execa'
import { findTool, type Environment, type ToolName } from '../../shared/system/index.ts'
import { describeRequirement, requirements } from './requirements.ts'
import { isAtLeast, parseVersion } from './rules/version.ts'

export interface Inspection {
  name: ToolName
  state: 'ready' | 'missing' | 'broken' | 'too_old'
  /** What was found, such as "2.6.2 at /usr/bin/caddy; Colony needs caddy 2.7 or later". */
  detail: string
}

/** Runs each outside program, to learn whether it works and is new enough. */
export function inspectTools(environment: Environment): Promise<Inspection[]> {
  const names = Object.keys(requirements) as ToolName[]
  return Promise.all(names.map((name) => inspectTool(name, findTool(name, environment))))
}

export async function inspectTool(name: ToolName, path: string | undefined): Promise<Inspection> {
  if (!path) return { name, state: 'missing', detail: 'not installed' }
  const { versionArgs = ['--version'], minVersion } = requirements[name]

  const result = await execa(path, versionArgs, {
    stdin: 'ignore',
    timeout: 30_000,
    reject: false,
  })
  if (result.failed) {
    const cause = result.stderr.split('\n')[0] || (result.shortMessage ?? '')
    return { name, state: 'broken', detail: `${path} does not run: ${cause}` }
  }
  const version = parseVersion(result.stdout)
  const found = `${version ?? 'an unknown version'} at ${path}`
  if (minVersion && !(version && isAtLeast(version, minVersion))) {
    return { name, state: 'too_old', detail: `${found}; Colony needs ${describeRequirement(name)}` }
  }
  return { name, state: 'ready', detail: found }
}
