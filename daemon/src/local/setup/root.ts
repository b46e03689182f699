import { closeSync, openSync } from 'node:fs'
import { execa } from 'execa'
import { ColonyError } from '#proto/errors'
import { findProgram, searchPath, type Environment } from '../../shared/system/index.ts'

const rootPath = 'PATH=/usr/sbin:/usr/bin:/sbin:/bin'

/**
 * Gives a way to run commands as root, or refuses with `hint`. A command may start with variables,
 * and its failure is a result.
 */
export async function becomeRoot(what: string, hint: string, environment: Environment) {
  const sudo = process.getuid?.() === 0 ? undefined : await requireSudo(what, hint, environment)
  return {
    how: sudo ? ' with sudo' : '',
    run(command: string[], input = '') {
      const options = {
        env: environment.variables,
        extendEnv: false,
        reject: false,
        input,
      } as const
      return sudo
        ? execa(sudo, ['env', rootPath, ...command], options)
        : execa('/usr/bin/env', [rootPath, ...command], options)
    },
  }
}

async function requireSudo(what: string, hint: string, environment: Environment): Promise<string> {
  const refusal = (reason: string) =>
    new ColonyError('tool_missing', `${what} needs root, and ${reason}.`, { hint })
  const sudo = findProgram('sudo', searchPath(environment))
  if (!sudo) throw refusal('sudo is not installed')
  if (hasTerminal()) return sudo
  const { failed } = await execa(sudo, ['--non-interactive', 'true'], { reject: false })
  if (failed) throw refusal('sudo has no terminal to ask for your password')
  return sudo
}

/** sudo asks on the controlling terminal, whatever stdin is. */
function hasTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'))
    return true
  } catch {
    return false
  }
}
