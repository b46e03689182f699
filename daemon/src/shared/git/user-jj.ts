import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { execa } from 'execa'
import { ColonyError } from '#proto'
import { findProgram, requireTool, searchPath, type Environment } from '../system/index.ts'

export type Jj = (args: string[]) => Promise<{ failed: boolean; stdout: string; stderr: string }>

/** The user's own jj, if they have one, in their checkout. It leaves the working copy alone. */
export function userJj(environment: Environment, cwd: string): Jj {
  const program = findProgram('jj', searchPath(environment)) ?? requireTool('jj', environment)
  const options = { cwd, env: environment.variables, extendEnv: false, reject: false } as const
  const flags = ['--ignore-working-copy', '--no-pager', '--color=never']
  return (args) => execa(program, [...flags, ...args], { ...options, stdin: 'ignore' })
}

export const isJjCheckout = (dir: string): boolean => existsSync(join(dir, '.jj/repo'))

/** Where jj keeps the commits of a checkout that has no `.git`. */
export function hiddenGitDir(checkout: string): string | undefined {
  const store = join(checkout, '.jj/repo/store')
  const pointer = join(store, 'git_target')
  if (!existsSync(pointer) || existsSync(join(checkout, '.git'))) return undefined
  return resolve(store, readFileSync(pointer, 'utf8'))
}

/** The top folder of a jj checkout that git would miss, or take for part of an outer repository. */
export function findJjOnlyCheckout(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return undefined
  if (!isJjCheckout(folder)) return folder === '/' ? undefined : findJjOnlyCheckout(dirname(folder))
  const repo = join(folder, '.jj/repo')
  if (statSync(repo).isDirectory()) return folder
  const main = resolve(folder, '.jj', readFileSync(repo, 'utf8'), '../..')
  throw new ColonyError('unsupported', `${folder} is a secondary jj workspace.`, {
    hint: `Spawn from the main one, ${main}, and choose the revision with --from.`,
  })
}
