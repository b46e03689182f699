import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { findProgram, packageRoot, searchPath, type Environment } from '../system/index.ts'
import { ownPlace } from './cgroup.ts'

const systemdTimeoutMs = 5000

/**
 * What goes before a command line to give it a cgroup v2 tree of its own, since the scope of a
 * login session belongs to root. Empty on v1, and where systemd has none to give.
 */
export async function delegatedScope(environment: Environment): Promise<string[]> {
  const systemdRun = findProgram('systemd-run', [...searchPath(environment), '/usr/bin'])
  if (!systemdRun || ownPlace('memory')?.version !== 2) return []
  const options = [
    process.getuid?.() === 0 ? '--system' : '--user',
    ...['--scope', '--quiet', '--collect', '--no-ask-password', '--description=Colony'],
    ...['--property=Delegate=yes', '--', '/bin/sh'],
  ]
  const probe = { env: environment.variables, timeout: systemdTimeoutMs }
  return promisify(execFile)(systemdRun, [...options, '-c', ':'], probe).then(
    () => [systemdRun, ...options, join(packageRoot, 'dist/enter-leaf.sh')],
    () => [],
  )
}
