import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import toml from '@iarna/toml'
import { z } from 'zod'
import { readOrEmpty, type Environment } from '../../system/index.ts'

const Names = z.record(z.string(), z.string()).default({})

const Provider = z.object({
  base_url: z.string().optional(),
  env_key: z.string().optional(),
  env_http_headers: Names,
  requires_openai_auth: z.boolean().default(false),
})

const McpServer = z.object({
  bearer_token_env_var: z.string().optional(),
  env_vars: z.array(z.string().catch('')).default([]),
  env_http_headers: Names,
})

const Config = z.object({
  model_provider: z.string().default('openai'),
  model_providers: z.record(z.string(), Provider).default({}),
  mcp_servers: z.record(z.string(), McpServer).default({}),
  openai_base_url: z.string().optional(),
  chatgpt_base_url: z.string().default('https://chatgpt.com'),
})

export const userDirOf = ({ variables, userHome }: Environment) =>
  resolve(variables.CODEX_HOME || join(userHome, '.codex'))

export const loginPathOf = (environment: Environment) => join(userDirOf(environment), 'auth.json')

/** Undefined if it is damaged, which Codex itself then explains. */
export function parseConfig(text: string): toml.JsonMap | undefined {
  try {
    return toml.parse(text)
  } catch {
    return undefined
  }
}

/** How the user's Codex reaches its model, by its `config.toml` and the environment. */
export function codexAccessOf(environment: Environment) {
  const { CODEX_API_KEY, OPENAI_API_KEY, OPENAI_BASE_URL } = environment.variables
  const written = parseConfig(readOrEmpty(join(userDirOf(environment), 'config.toml')))
  const config = Config.safeParse(written).data ?? Config.parse({})
  const provider = config.model_providers[config.model_provider]
  const usesOpenAi = provider?.requires_openai_auth ?? config.model_provider === 'openai'
  const hasLogin = existsSync(loginPathOf(environment))
  const key = (usesOpenAi && (CODEX_API_KEY || (!hasLogin && OPENAI_API_KEY))) || undefined
  const openAiUrl = config.openai_base_url ?? ((key && OPENAI_BASE_URL) || undefined)
  return { config, provider, usesOpenAi, hasLogin, key, openAiUrl }
}

/** The variables that the config names for its provider and its MCP servers. */
export function codexVariables({ config, provider }: ReturnType<typeof codexAccessOf>): string[] {
  const ofServers = Object.values(config.mcp_servers).flatMap((server) => [
    server.bearer_token_env_var,
    ...server.env_vars,
    ...Object.values(server.env_http_headers),
  ])
  const ofProvider = [provider?.env_key, ...Object.values(provider?.env_http_headers ?? {})]
  return [...ofProvider, ...ofServers].filter((name) => name !== undefined)
}

export function modelUrls(environment: Environment): string[] {
  const { config, provider, usesOpenAi, key, openAiUrl } = codexAccessOf(environment)
  const builtIn = new Map([
    ['ollama', 'http://localhost:11434'],
    ['lmstudio', 'http://localhost:1234'],
  ])
  const url = provider?.base_url ?? builtIn.get(config.model_provider) ?? openAiUrl
  const ofLogin = usesOpenAi && !key ? [config.chatgpt_base_url, 'https://auth.openai.com'] : []
  return [url ?? 'https://api.openai.com', ...ofLogin]
}
