import type { Command } from '../../../contracts/keeper/index.ts'
import {
  codexAccessOf,
  codexBinaryOf,
  codexHomeMount,
  codexVariables,
} from '../../../shared/agents/index.ts'
import { readEnvironment } from '../../../shared/system/index.ts'
import type { Launch } from '../../driver.ts'

/** Not all of `CODEX_*`: the daemon has a session's own when Codex started it. */
const providerVariable = /^(OPENAI_|CODEX_(API_KEY|ACCESS_TOKEN|CA_CERTIFICATE|OSS_\w+)$)/

export function commandFor({ program, cwd, env, daemonVariables }: Launch): Command {
  const access = codexAccessOf(readEnvironment(daemonVariables))
  const named = codexVariables(access)
  const provided = Object.entries(daemonVariables).filter(
    ([name]) => providerVariable.test(name) || named.includes(name),
  )
  // A key from the environment is kept in memory, so that it never replaces the user's login.
  const loginSetting = `cli_auth_credentials_store="${access.key ? 'ephemeral' : 'file'}"`
  return {
    argv: [codexBinaryOf(program)?.program ?? program, '-c', loginSetting, 'app-server'],
    cwd,
    env: { ...env, ...Object.fromEntries(provided), CODEX_HOME: codexHomeMount },
  }
}
