import { join } from 'node:path'
import {
  agentStateMount,
  gemini,
  geminiDirOf,
  geminiLoginMethodOf,
  geminiLoginPathOf,
} from '../../../shared/agents/index.ts'
import { instructionsOf } from './command.ts'
import { preloadOption } from './gemini-preload.ts'
import type { Profile } from './profile.ts'
import type { Call } from './tools.ts'

const policyFile = join(agentStateMount, 'gemini-policy.toml')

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

export const geminiProfile: Profile = {
  ...gemini,
  takesInstructions: true,
  countsCacheAsInput: true,
  loginPrompt: /authorization code|authorize the application/,
  retryNotice: /^_?\[(Retry \d|Stream interrupted)/,
  completeCall,
  start(launch, environment) {
    const { cwd, options, env } = launch
    const preload = preloadOption({
      login: geminiLoginPathOf(environment),
      ignoredSettings: join(cwd, '.gemini/settings.json'),
      memory: join(geminiDirOf(environment), 'GEMINI.md'),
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
        [join(geminiDirOf(environment), 'colony.md')]: instructionsOf(launch),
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
    return key && !gateway && !geminiLoginMethodOf(environment) ? 'gemini-api-key' : undefined
  },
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
