import type * as acp from '@agentclientprotocol/sdk'
import type { Variables } from '../../../shared/system/index.ts'
import type { Launch } from '../../driver.ts'
import { Refusal, type Connection } from './connection.ts'

export const loginRequired = -32000

export interface Session {
  id: string
  modelId: string | null
  /** Why the conversation that should have been resumed was not. */
  lost?: string
}

type Opened = Partial<acp.NewSessionResponse> & { models?: { currentModelId?: string } | null }

/** Greets the agent, and opens the conversation that `launch` asks for. */
export async function openSession(
  connection: Connection,
  launch: Launch,
  authMethod: string | undefined,
): Promise<Session> {
  const { agentCapabilities = {} } = await connection.request<acp.InitializeResponse>(
    'initialize',
    {
      protocolVersion: 1,
      clientCapabilities: {},
    },
  )
  if (authMethod) await connection.request('authenticate', { methodId: authMethod })

  const place = { cwd: launch.cwd, mcpServers: mcpServersOf(launch, agentCapabilities) }
  const open = async (method: string, sessionId?: string) => {
    const opened = await connection.request<Opened | null>(method, { ...place, sessionId })
    return { ...opened, sessionId: opened?.sessionId ?? sessionId ?? '' }
  }
  let lost: string | undefined
  const resumed =
    launch.resume &&
    (await open(resumeMethod(launch, agentCapabilities), launch.resume.agentSessionId).catch(
      (error: unknown) => {
        if (!(error instanceof Refusal) || error.status === loginRequired) throw error
        lost = error.message
      },
    ))
  const opened = resumed ?? (await open('session/new'))
  const modelId = await chooseModel(connection, opened, launch.options.model)
  return { id: opened.sessionId, modelId, lost }
}

/** An agent that cannot fork continues the conversation itself. */
function resumeMethod({ options }: Launch, { sessionCapabilities }: acp.AgentCapabilities): string {
  const offered: { fork?: unknown; resume?: unknown } = sessionCapabilities ?? {}
  if (options.fork && offered.fork) return 'session/fork'
  return offered.resume ? 'session/resume' : 'session/load'
}

async function chooseModel(
  connection: Connection,
  { sessionId, configOptions, models }: Opened,
  wanted: string | undefined,
): Promise<string | null> {
  const option = configOptions?.find(({ category }) => category === 'model')
  const current = option ? String(option.currentValue) : models?.currentModelId
  if (!wanted || wanted === current) return current ?? null
  const choice = option
    ? connection.request('session/set_config_option', {
        sessionId,
        configId: option.id,
        value: wanted,
      })
    : connection.request('session/set_model', { sessionId, modelId: wanted })
  await choice.catch((cause: unknown) => {
    if (!(cause instanceof Refusal)) throw cause
    throw new Error(`The model ${wanted} cannot be chosen: ${cause.message}`, { cause })
  })
  return wanted
}

function mcpServersOf({ mcpServers }: Launch, { mcpCapabilities }: acp.AgentCapabilities) {
  const listed = (values: Variables) =>
    Object.entries(values).map(([name, value]) => ({ name, value }))
  return Object.entries(mcpServers).flatMap(([name, server]): acp.McpServer[] => {
    if ('command' in server) return [{ ...server, name, env: listed(server.env) }]
    return mcpCapabilities?.http ? [{ ...server, name, headers: listed(server.headers) }] : []
  })
}
