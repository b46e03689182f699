import type { Command } from '../../../contracts/keeper/index.ts'
import { argvOf } from '../../../shared/agents/index.ts'
import type { Environment } from '../../../shared/system/index.ts'
import type { Launch } from '../../driver.ts'
import type { Profile } from './profile.ts'

/** Takes pairs of path and text up to `--`. It runs inside, where a link leads nowhere new. */
const writeThenRun =
  'while [ "$1" != -- ]; do printf %s "$2" >"$1" || exit; shift 2; done; shift; exec "$@"'

export function commandFor(profile: Profile, launch: Launch, environment: Environment): Command {
  const { args, env, files } = profile.start(launch, environment)
  const provided = Object.entries(environment.variables).filter(([name]) =>
    profile.takesVariable(name, environment),
  )
  const writer = files
    ? ['/bin/sh', '-c', writeThenRun, 'sh', ...Object.entries(files).flat(), '--']
    : []
  return {
    argv: [...writer, ...argvOf(launch.program), ...args],
    cwd: launch.cwd,
    env: { ...launch.env, ...Object.fromEntries(provided), ...env },
  }
}

/** The protocol cannot replace an agent's system prompt, so one that is given is added to it. */
export function instructionsOf({ options, instructions }: Launch): string {
  return [options.systemPrompt, instructions].filter(Boolean).join('\n\n')
}
