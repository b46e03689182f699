import { z } from 'zod'
import { codexAccessOf } from '../../../shared/agents/index.ts'
import { readEnvironment } from '../../../shared/system/index.ts'
import type { Launch, McpServer, TurnPorts } from '../../driver.ts'
import type { Server } from './server.ts'

export const loginHint =
  'Log in with codex login on the host, or start Colony with OPENAI_API_KEY set.'

/** Codex's word for a conversation. */
export interface Thread {
  server: Server
  id: string
  model: string
  disallowedTools: string[]
  /** The tokens so far of this thread and its subagents', where Codex has told this process. */
  totals: Map<string, number>
}

const Opened = z.object({ thread: z.object({ id: z.string() }), model: z.string() })
const Account = z.object({ account: z.unknown().optional(), requiresOpenaiAuth: z.boolean() })
const Tools = z.object({ tools: z.record(z.string(), z.unknown()).nullish() })
const Config = z.object({
  config: z.object({ mcp_servers: z.record(z.string(), Tools).nullish() }),
})

const features = {
  default_mode_request_user_input: true,
  unbounded_connection_retries: false,
  // Codex would not ask before it reads or makes an image, types into a command or calls an app.
  view_image: false,
  image_generation: false,
  unified_exec_tty: false,
  apps: false,
  // A goal starts turns of its own.
  goals: false,
}

export async function openThread(
  server: Server,
  launch: Launch,
  ports: TurnPorts,
): Promise<Thread> {
  const { key, hasLogin, openAiUrl } = codexAccessOf(readEnvironment(launch.daemonVariables))
  await greet(server)
  if (key) await server.command('account/login/start', { type: 'apiKey', apiKey: key })
  else if (!hasLogin) await requireAccount(server)
  const settings = await settingsOf(server, launch, openAiUrl)
  const resumed = await resume(server, launch, settings, ports)
  // Without `cwd`, which is the process's too: Codex would take it as a reason to trust the project.
  const { thread, model } = resumed ?? (await server.call('thread/start', settings, Opened))
  const { disallowedTools = [] } = launch.options
  const totals = new Map(resumed ? [] : [[thread.id, 0]])
  return { server, id: thread.id, model, disallowedTools, totals }
}

async function greet(server: Server): Promise<void> {
  const clientInfo = { name: 'colony', version: '1' }
  await server.command('initialize', { clientInfo, capabilities: { experimentalApi: true } })
  server.process.send({ method: 'initialized' })
}

/** Without one, Codex would learn only after many retries that the model refuses it. */
async function requireAccount(server: Server): Promise<void> {
  const { account, requiresOpenaiAuth } = await server.call('account/read', {}, Account)
  if (requiresOpenaiAuth && !account) throw new Error(`Not logged in. ${loginHint}`)
}

async function resume(server: Server, launch: Launch, settings: object, ports: TurnPorts) {
  if (!launch.resume) return undefined
  const { cwd, options } = launch
  const { agentSessionId: threadId, at: lastTurnId } = launch.resume
  const params = { ...settings, cwd, threadId, lastTurnId, excludeTurns: true }
  const method = options.fork || lastTurnId ? 'thread/fork' : 'thread/resume'
  try {
    return await server.call(method, params, Opened)
  } catch (error) {
    if (!/no rollout found|thread not found/.test(String(error))) throw error
    ports.emit({ type: 'error', text: 'Codex has lost this conversation and starts anew.' })
    return undefined
  }
}

async function settingsOf(server: Server, launch: Launch, openAiUrl: string | undefined) {
  const { config } = await server.call('config/read', {}, Config)
  const users = mapValues(config.mcp_servers, ({ tools }) => ({
    default_tools_approval_mode: 'prompt',
    tools: mapValues(tools, () => ({ approval_mode: 'prompt' })),
  }))
  return {
    model: launch.options.model,
    baseInstructions: launch.options.systemPrompt,
    developerInstructions: launch.instructions,
    approvalPolicy: 'untrusted',
    approvalsReviewer: 'user',
    // The colony is the sandbox. Codex's own would cut commands off from the colony's services.
    sandbox: 'danger-full-access',
    config: {
      features,
      // Searches run at the provider, where no rule can judge them.
      web_search: 'disabled',
      openai_base_url: openAiUrl,
      mcp_servers: { ...users, ...mapValues(launch.mcpServers, mcpConfigOf) },
    },
  }
}

function mcpConfigOf(server: McpServer): object {
  const place = 'url' in server ? { url: server.url, http_headers: server.headers } : server
  return { ...place, default_tools_approval_mode: 'prompt' }
}

function mapValues<From>(
  record: Record<string, From> | null | undefined,
  map: (_: From) => object,
) {
  return Object.fromEntries(Object.entries(record ?? {}).map(([key, value]) => [key, map(value)]))
}
