import { symlink, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import toml from '@iarna/toml'
import { readOrEmpty, type Environment, type Mount } from '../../system/index.ts'
import { SharedLogin } from '../login.ts'
import { seedOnce } from '../seed.ts'
import { agentStateMount } from '../state-mount.ts'
import { codexBinaryOf } from './binary.ts'
import { loginPathOf, parseConfig, userDirOf } from './config.ts'

export const codexHomeMount = join(agentStateMount, 'codex')
const loginMount = '/run/colony/codex-login'

/** Not `rules`: Codex runs what those allow without asking. */
const settings = ['AGENTS.md', 'AGENTS.override.md', 'agents', 'prompts', 'skills']

export async function prepareState(
  stateDir: string,
  environment: Environment,
  program: string,
): Promise<Mount[]> {
  const userDir = userDirOf(environment)
  await seedOnce(join(stateDir, 'codex'), userDir, settings, async (draft) => {
    const config = withoutTrust(readOrEmpty(join(userDir, 'config.toml')))
    await writeFile(join(draft, 'config.toml'), config, { mode: 0o600 })
    // A refresh replaces the link's target, not the link.
    await symlink(join(loginMount, 'auth.json'), join(draft, 'auth.json'))
  })
  const login = codexLoginOf(environment).mountAt(loginMount)
  const root = codexBinaryOf(program)?.root
  return root ? [login, { kind: 'read', source: root, target: root }] : [login]
}

export const codexLoginOf = (environment: Environment) =>
  new SharedLogin('codex', loginPathOf(environment), environment)

/** In a trusted project Codex obeys `.codex/`, where an agent can write commands that run unasked. */
function withoutTrust(text: string): string {
  const { projects, ...rest } = parseConfig(text) ?? {}
  return projects ? toml.stringify(rest) : text
}
