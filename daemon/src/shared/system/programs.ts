import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { shortHash } from './short-hash.ts'

/** The daemon's entry points. The build makes `dist/NAME.js` of each. */
export const programSources = {
  supervisor: 'daemon/src/main.ts',
  keeper: 'daemon/src/keeper/main.ts',
  'socket-thread': 'daemon/src/keeper/network/socket-thread.ts',
  'tree-thread': 'daemon/src/machine/dependencies/thread/main.ts',
  'agent-daemon': 'daemon/src/agent-daemon/main.ts',
} as const

export const packageRoot = findPackageRoot(import.meta.dirname)

export function programPath(name: keyof typeof programSources): string {
  return join(packageRoot, 'dist', `${name}.js`)
}

/**
 * Node's arguments for a process that stays. On a large machine V8 would let each keep some hundred
 * MiB of garbage, and every fork of it would pay for those pages. The build's launcher adds a flag.
 */
export function daemonArguments(name: 'supervisor' | 'keeper' | 'agent-daemon'): string[] {
  return ['--max-semi-space-size=2', programPath(name)]
}

function findPackageRoot(dir: string): string {
  const isRoot = existsSync(join(dir, 'package.json')) || dir === dirname(dir)
  return isRoot ? dir : findPackageRoot(dirname(dir))
}

/** Tells one build from another. The file holds the hash of the bundle that it loads. */
export function buildId(): string {
  return shortHash(readFileSync(programPath('supervisor')), 12)
}

/** The build that a keeper or an agent daemon would have if it started now. */
export function installedBuildOf(name: 'keeper' | 'agent-daemon'): string {
  const programs = name === 'keeper' ? ([name, 'socket-thread'] as const) : [name]
  // A launcher's first line is a comment with the hash of its bundle.
  return programs.map((one) => readFileSync(programPath(one), 'utf8').slice(3, 15)).join('-')
}

export function version(): string {
  const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8')
  return (JSON.parse(manifest) as { version: string }).version
}
