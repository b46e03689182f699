import { existsSync, realpathSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { withLock } from './lock.ts'
import { refreshMirror } from './mirror.ts'
import { Programs, runAttached, type Variables } from './programs.ts'
import { Refusal } from './refusal.ts'
import { readCommandLine, refusalOf } from './rules/command-line.ts'
import type { Settings } from './settings.ts'
import { runWrite } from './write.ts'

/**
 * The colony's git is the truth, and jj works on a mirror of it. The mirror is brought up to date
 * before each command, and what the command changes in it is carried back. Gives the exit code.
 */
export async function runCommand(
  settings: Settings,
  args: string[],
  env: Variables,
): Promise<number> {
  const line = readCommandLine(args)
  if (line.kind === 'unrelated' || !isInWorkspace(settings.root, line.repository)) {
    return runAttached([settings.jj, ...args], env).exitCode
  }
  const refusal = refusalOf(line.words)
  if (refusal) throw new Refusal(refusal.message, refusal.hint)

  const programs = new Programs(settings, env)
  if (line.kind === 'write') {
    return withLock(settings.root, () => runWrite(programs, refreshMirror(programs, line), line))
  }
  // A pager may stay open for long, so a read does not keep the lock.
  await withLock(settings.root, () => refreshMirror(programs, line))
  return programs.jjAsUser(line.args, 'inherit').exitCode
}

/** Any other repository, such as one that a test makes, is left to jj. */
function isInWorkspace(root: string, repository: string | undefined): boolean {
  if (repository !== undefined) {
    return existsSync(repository) && realpathSync(resolve(repository)) === root
  }
  for (let dir = process.cwd(); dir !== root; dir = dirname(dir)) {
    if (dir === '/' || existsSync(join(dir, '.jj'))) return false
  }
  return true
}
