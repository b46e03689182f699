import { existsSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { ColonyError } from '#proto'
import { runProgram } from '../native/index.ts'
import {
  findProgram,
  readOrEmpty,
  requireTool,
  searchPath,
  type Environment,
} from '../system/index.ts'

export type Jj = (args: string[]) => Promise<{ failed: boolean; stdout: string; stderr: string }>

/** The user's own jj, if they have one, in their checkout. It leaves the working copy alone. */
export function userJj(environment: Environment, cwd: string): Jj {
  const program = findProgram('jj', searchPath(environment)) ?? requireTool('jj', environment)
  const flags = ['--ignore-working-copy', '--no-pager', '--color=never']
  return async (args) => {
    try {
      const run = await runProgram([program, ...flags, ...args], {
        cwd,
        env: environment.variables,
      })
      const stdout = run.stdout.toString().replace(/\n$/, '')
      return { failed: run.exitCode !== 0, stdout, stderr: run.stderr.trimEnd() }
    } catch (error) {
      if (error instanceof ColonyError) throw error
      return { failed: true, stdout: '', stderr: ColonyError.from(error).message }
    }
  }
}

export const isJjCheckout = (dir: string): boolean => existsSync(join(dir, '.jj/repo'))

/** Where jj keeps the commits of a checkout that has no `.git`. */
export function hiddenGitDir(checkout: string): string | undefined {
  const store = join(checkout, '.jj/repo/store')
  const pointer = join(store, 'git_target')
  if (!existsSync(pointer) || existsSync(join(checkout, '.git'))) return undefined
  return resolve(store, readOrEmpty(pointer))
}

/** The top folder of a jj checkout that git would miss, or take for part of an outer repository. */
export function findJjOnlyCheckout(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return undefined
  if (!isJjCheckout(folder)) return folder === '/' ? undefined : findJjOnlyCheckout(dirname(folder))
  const repo = join(folder, '.jj/repo')
  if (statSync(repo).isDirectory()) return folder
  const main = resolve(folder, '.jj', readOrEmpty(repo), '../..')
  throw new ColonyError('unsupported', `${folder} is a secondary jj workspace.`, {
    hint: `Spawn from the main one, ${main}, and choose the revision with --from.`,
  })
}
