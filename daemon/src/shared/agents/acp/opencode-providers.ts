import { join } from 'node:path'
import { readOrEmpty, type Environment } from '../../system/index.ts'

/** The best known of OpenCode's providers: the start of their variables, and their hosts. */
const providers: Record<string, [RegExp, ...string[]]> = {
  anthropic: [/^ANTHROPIC_/, 'api.anthropic.com'],
  deepseek: [/^DEEPSEEK_/, 'api.deepseek.com'],
  'github-copilot': [/^COPILOT_/, 'api.githubcopilot.com', 'api.github.com'],
  google: [/^(GEMINI_API_KEY$|GOOGLE_GENERATIVE_AI_)/, 'generativelanguage.googleapis.com'],
  groq: [/^GROQ_/, 'api.groq.com'],
  mistral: [/^MISTRAL_/, 'api.mistral.ai'],
  openai: [/^OPENAI_/, 'api.openai.com', 'auth.openai.com', 'chatgpt.com'],
  opencode: [/^OPENCODE_API_KEY$/, 'opencode.ai'],
  openrouter: [/^OPENROUTER_/, 'openrouter.ai'],
  xai: [/^XAI_/, 'api.x.ai'],
}

export function foldersOf({ variables, userHome }: Environment) {
  const under = (base: string | undefined, usual: string) =>
    join(base || join(userHome, usual), 'opencode')
  return {
    config: under(variables.XDG_CONFIG_HOME, '.config'),
    data: under(variables.XDG_DATA_HOME, '.local/share'),
    // A colony does not inherit the variables that would move these two.
    state: under(undefined, '.local/state'),
    cache: under(undefined, '.cache'),
  }
}

/** Its own, its providers', and those that the user's config names. */
export function takesVariable(name: string, environment: Environment): boolean {
  return (
    name.startsWith('OPENCODE_') ||
    Object.values(providers).some(([pattern]) => pattern.test(name)) ||
    configText(environment).includes(`{env:${name}}`)
  )
}

/** Those of each provider that has a key, a login or a `baseURL`. With none, OpenCode uses its own. */
export function modelUrls(environment: Environment): string[] {
  const { variables } = environment
  const logins = readOrEmpty(join(foldersOf(environment).data, 'auth.json'))
  const known = Object.entries(providers).flatMap(([id, [pattern, ...hosts]]) => {
    const names = Object.keys(variables).filter((name) => pattern.test(name))
    const baseUrls = names.flatMap((name) =>
      name.endsWith('_BASE_URL') ? (variables[name] ?? []) : [],
    )
    if (baseUrls.length > 0) return baseUrls
    return names.length > 0 || logins.includes(`"${id}"`)
      ? hosts.map((host) => `https://${host}`)
      : []
  })
  const configured = [...configText(environment).matchAll(/"baseURL"\s*:\s*"([^"]+)"/g)].map(
    ([, url = '']) => url.replace(/\{env:(\w+)\}/g, (_, name: string) => variables[name] ?? ''),
  )
  const urls = [...known, ...configured]
  return urls.length > 0 ? urls : ['https://opencode.ai']
}

/** Searched as text, since it may have comments. */
function configText(environment: Environment): string {
  const { OPENCODE_CONFIG: chosen, OPENCODE_CONFIG_CONTENT: content } = environment.variables
  const { config } = foldersOf(environment)
  const files = ['config.json', 'opencode.json', 'opencode.jsonc'].map((name) => join(config, name))
  return [...[...files, chosen ?? []].flat().map(readOrEmpty), content].join('\n')
}
