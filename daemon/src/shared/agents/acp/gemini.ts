import { join } from 'node:path'
import { readOrEmpty, type Environment } from '../../system/index.ts'
import { acpInstallation } from './installation.ts'

const settings = [
  'settings.json',
  '.env',
  'GEMINI.md',
  'google_accounts.json',
  'commands',
  'policies',
  'skills',
]

export const gemini = acpInstallation({
  name: 'gemini',
  title: 'Gemini CLI',
  program: 'gemini',
  programVariable: 'COLONY_AGENT_GEMINI',
  installHint: 'Install it (npm install -g @google/gemini-cli)',
  loginHint:
    'Log in with gemini on the host and restart the colony, or start Colony with GEMINI_API_KEY set.',
  abilities: { questions: false, denialReasons: false, fork: false, cost: false },
  modelUrls,
  takesVariable: (name) =>
    /^(GEMINI_|GOOGLE_)/.test(name) && !/^GEMINI_(CLI$|CLI_IDE_|SANDBOX)/.test(name),
  places(environment) {
    const dir = geminiDirOf(environment)
    return {
      state: [dir],
      settings: settings.map((name) => join(dir, name)),
      login: [],
      replacedLogin: geminiLoginPathOf(environment),
    }
  },
})

export function geminiDirOf({ variables, userHome }: Environment): string {
  return join(variables.GEMINI_CLI_HOME || userHome, '.gemini')
}

export function geminiLoginPathOf(environment: Environment): string {
  return join(geminiDirOf(environment), 'oauth_creds.json')
}

export function geminiLoginMethodOf(environment: Environment): string | undefined {
  const text = readOrEmpty(join(geminiDirOf(environment), 'settings.json'))
  return /"selectedType"\s*:\s*"([^"]+)"/.exec(text)?.[1]
}

function modelUrls(environment: Environment): string[] {
  const { variables } = environment
  const google = (...services: string[]) => services.map((name) => `https://${name}.googleapis.com`)
  const method = geminiLoginMethodOf(environment)
  if (method === 'oauth-personal') return google('cloudcode-pa', 'oauth2', 'www')
  if (method === 'vertex-ai') {
    const region = variables.GOOGLE_CLOUD_LOCATION || 'global'
    const usual = google(region === 'global' ? 'aiplatform' : `${region}-aiplatform`)
    return [variables.GOOGLE_VERTEX_BASE_URL || usual, google('oauth2')].flat()
  }
  return [variables.GOOGLE_GEMINI_BASE_URL || google('generativelanguage')].flat()
}
