import { accessSync, constants, statSync } from 'node:fs'
import { isAbsolute, join } from 'node:path'
import { ColonyError } from '#proto/errors'
import type { Environment } from './environment.ts'

/** The outside programs that Colony runs. */
export type ToolName =
  | 'bwrap'
  | 'caddy'
  | 'catatonit'
  | 'dnsmasq'
  | 'git'
  | 'ip'
  | 'jj'
  | 'mount'
  | 'nft'
  | 'nsenter'
  | 'setpriv'
  | 'slirp4netns'
  | 'unshare'

/** Debian keeps dnsmasq, ip and nft here, off an ordinary user's PATH. */
const systemDirs = ['/usr/local/sbin', '/usr/sbin', '/sbin', '/usr/bin', '/bin']

/** The private copy that set-up fetched wins over the machine's. */
export function findTool(name: ToolName, environment: Environment): string | undefined {
  const privateDir = join(environment.toolsDir, 'bin')
  return findProgram(name, [privateDir, ...searchPath(environment), ...systemDirs])
}

export function requireTool(name: ToolName, environment: Environment): string {
  const path = findTool(name, environment)
  if (path) return path
  throw new ColonyError('tool_missing', `Colony needs ${name}, which is not installed.`, {
    hint: 'Run: colony setup',
  })
}

export function searchPath(environment: Environment): string[] {
  return (environment.variables.PATH ?? '').split(':').filter((dir) => isAbsolute(dir))
}

export function findProgram(name: string, dirs: readonly string[]): string | undefined {
  return dirs.map((dir) => join(dir, name)).find(isExecutableFile)
}

export function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return statSync(path).isFile()
  } catch {
    return false
  }
}
