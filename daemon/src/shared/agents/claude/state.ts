import { readFile, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Environment, Mount } from '../../system/index.ts'
import { SharedLogin } from '../login.ts'
import { seedOnce } from '../seed.ts'
import { agentStateMount } from '../state-mount.ts'

export const claudeConfigMount = join(agentStateMount, 'claude')
export const claudeLoginMount = '/run/colony/claude-login'

const settings = ['settings.json', 'CLAUDE.md', 'agents', 'commands', 'hooks', 'rules', 'skills']

export async function prepareState(stateDir: string, environment: Environment): Promise<Mount[]> {
  await seedOnce(join(stateDir, 'claude'), userDirOf(environment), settings, (draft) =>
    seedProfile(draft, environment.variables.CLAUDE_CONFIG_DIR || environment.userHome),
  )
  return [claudeLoginOf(environment).mountAt(claudeLoginMount)]
}

export function claudeLoginOf(environment: Environment): SharedLogin {
  const dir = environment.variables.CLAUDE_SECURESTORAGE_CONFIG_DIR || userDirOf(environment)
  return new SharedLogin('claude', resolve(dir, '.credentials.json'), environment)
}

const userDirOf = ({ variables, userHome }: Environment) =>
  resolve(variables.CLAUDE_CONFIG_DIR || join(userHome, '.claude'))

async function seedProfile(draft: string, profileDir: string): Promise<void> {
  // A missing or damaged profile is one that Claude Code makes anew.
  const profile = await readFile(join(profileDir, '.claude.json'), 'utf8')
    .then((text) => JSON.parse(text) as object)
    .catch(() => ({}))
  const withoutHistory = JSON.stringify({ ...profile, projects: {} })
  await writeFile(join(draft, '.claude.json'), withoutHistory, { mode: 0o600 })
}
