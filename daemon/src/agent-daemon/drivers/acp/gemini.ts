import { join } from 'node:path'
import { agentStateMount } from '../../../contracts/agent-daemon/index.ts'
import { readOrEmpty, type Environment } from '../../../shared/system/index.ts'
import { instructionsOf } from './command.ts'
import { preloadOption } from './gemini-preload.ts'
import type { Profile } from './profile.ts'
import type { Call } from './tools.ts'

const policyFile = join(agentStateMount, 'gemini-policy.toml')
const settings = [
  'settings.json',
  '.env',
  'GEMINI.md',
  'google_accounts.json',
  'commands',
  'policies',
  'skills',
]

/**
 * Without an `argsPattern`, commands that Gemini finds harmless would run unasked. Over ACP a
 * subagent's requests reach nobody, and leaving plan mode can switch asking off.
 */
const policy = `
[[rule]]
toolName = "*"
decision = "ask_user"
priority = 900

[[rule]]
toolName = "run_shell_command"
argsPattern = "command"
decision = "ask_user"
priority = 910

[[rule]]
toolName = ["invoke_agent", "enter_plan_mode", "exit_plan_mode"]
decision = "deny"
priority = 920
`

export const gemini: Profile = {
  title: 'Gemini CLI',
  program: 'gemini',
  programVariable: 'COLONY_AGENT_GEMINI',
  installHint: 'Install it (npm install -g @google/gemini-cli)',
  loginHint:
    'Log in with gemini on the host and restart the colony, or start Colony with GEMINI_API_KEY set.',
  abilities: { questions: false, denialReasons: false, fork: false, cost: false },
  takesInstructions: true,
  countsCacheAsInput: true,
  loginPrompt: /authorization code|authorize the application/,
  retryNotice: /^_?\[(Retry \d|Stream interrupted)/,
  modelUrls,
  completeCall,
  takesVariable: (name) =>
    /^(GEMINI_|GOOGLE_)/.test(name) && !/^GEMINI_(CLI$|CLI_IDE_|SANDBOX)/.test(name),
  places(environment) {
    const dir = folderOf(environment)
    return {
      state: [dir],
      settings: settings.map((name) => join(dir, name)),
      login: [],
      replacedLogin: loginOf(environment),
    }
  },
  start(launch, environment) {
    const { cwd, options, env } = launch
    const preload = preloadOption({
      login: loginOf(environment),
      ignoredSettings: join(cwd, '.gemini/settings.json'),
      memory: join(folderOf(environment), 'GEMINI.md'),
      nodeOptions: env.NODE_OPTIONS ?? '',
    })
    return {
      args: [
        ...['--acp', '--approval-mode=default', `--admin-policy=${policyFile}`],
        ...(options.model ? [`--model=${options.model}`] : []),
        ...(options.additionalDirectories ?? []).map((dir) => `--include-directories=${dir}`),
      ],
      files: {
        [policyFile]: policy,
        [join(folderOf(environment), 'colony.md')]: instructionsOf(launch),
      },
      env: {
        NODE_OPTIONS: preload,
        // The preload trusts it, once the repository's settings are out of sight.
        GEMINI_CLI_TRUST_WORKSPACE: 'false',
        GEMINI_CLI_NO_RELAUNCH: 'true',
        GEMINI_SANDBOX: 'false',
      },
    }
  },
  // It starts a conversation on a key alone, but resumes one only once that method is chosen.
  authMethod(environment) {
    const { GEMINI_API_KEY: key, GOOGLE_GEMINI_BASE_URL: gateway } = environment.variables
    return key && !gateway && !chosenMethod(environment) ? 'gemini-api-key' : undefined
  },
}

function folderOf({ variables, userHome }: Environment): string {
  return join(variables.GEMINI_CLI_HOME || userHome, '.gemini')
}

function loginOf(environment: Environment): string {
  return join(folderOf(environment), 'oauth_creds.json')
}

function chosenMethod(environment: Environment): string | undefined {
  const text = readOrEmpty(join(folderOf(environment), 'settings.json'))
  return /"selectedType"\s*:\s*"([^"]+)"/.exec(text)?.[1]
}

function modelUrls(environment: Environment): string[] {
  const { variables } = environment
  const google = (...services: string[]) => services.map((name) => `https://${name}.googleapis.com`)
  const method = chosenMethod(environment)
  if (method === 'oauth-personal') return google('cloudcode-pa', 'oauth2', 'www')
  if (method === 'vertex-ai') {
    const region = variables.GOOGLE_CLOUD_LOCATION || 'global'
    const usual = google(region === 'global' ? 'aiplatform' : `${region}-aiplatform`)
    return [variables.GOOGLE_VERTEX_BASE_URL || usual, google('oauth2')].flat()
  }
  return [variables.GOOGLE_GEMINI_BASE_URL || google('generativelanguage')].flat()
}

/** Gemini sends no input. A call's id starts with its tool, and its title is all the rest. */
function completeCall(call: Call): Call {
  const { id, title } = call
  const name = /^(\w[\w-]*?)(__|-\d{13}-)/.exec(id)?.[1] ?? call.name
  const named = { ...call, name }
  switch (name) {
    case 'run_shell_command':
      return { ...named, input: { command: title } }
    case 'list_directory':
      return { ...named, paths: [title] }
    case 'glob':
    case 'grep_search':
      return { ...named, paths: [/.*' (?:in .* )?within (.*)$/s.exec(title)?.[1] ?? '.'] }
    case 'google_web_search':
      return { ...named, kind: 'fetch', input: { query: /"(.*)"/s.exec(title)?.[1] ?? title } }
    case 'web_fetch': {
      const [url, ...others] = title.match(/https?:\/\/[^\s"]+/g) ?? []
      const isWhole = url && others.length === 0 && !title.endsWith('..."')
      return isWhole ? { ...named, input: { url } } : named
    }
    default:
      return /^(tracker_|write_todos$|update_topic$|activate_skill$)/.test(name)
        ? { ...named, kind: 'think' }
        : named
  }
}
