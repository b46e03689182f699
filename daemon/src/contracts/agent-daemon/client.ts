import type { Socket } from 'node:net'
import { ColonyError } from '#proto'
import { results, tryConnect } from '../../shared/rpc/index.ts'
import { firstRelease, requireSupport, type Release } from '../versions/index.ts'
import type { AgentCalls, AgentParams, AgentResult } from './calls.ts'
import { agentContract } from './versions.ts'

const answerTimeoutMs = 30_000

/** Single calls to the agent daemon, each on a connection of its own. */
export class AgentClient {
  readonly #connect: () => Promise<Socket | undefined>

  constructor(connect: () => Promise<Socket | undefined>) {
    this.#connect = connect
  }

  /** One that fails at once while the daemon is away. */
  static at(socketPath: string): AgentClient {
    return new AgentClient(() => tryConnect(socketPath))
  }

  async call<Name extends keyof AgentCalls>(
    method: Name,
    params: AgentParams<Name>,
  ): Promise<AgentResult<Name>> {
    await requireSupport(agentContract, { method, params }, () => this.release())
    return this.#send(method, params)
  }

  async release(): Promise<Release> {
    try {
      return await this.#send('hello', {})
    } catch (error) {
      if (ColonyError.from(error).code === 'unsupported') return firstRelease
      throw error
    }
  }

  /** Never sends twice: a call that was cut short may have taken effect. */
  async #send<Name extends keyof AgentCalls>(
    method: Name,
    params: AgentParams<Name>,
  ): Promise<AgentResult<Name>> {
    const socket = await this.#connect()
    if (!socket) throw agentDaemonUnavailable()
    socket.setTimeout(answerTimeoutMs, () => socket.destroy())
    try {
      for await (const result of results<AgentResult<Name>>(socket, method, params)) return result
    } catch (error) {
      if (error instanceof ColonyError) throw error
    }
    throw agentDaemonUnavailable()
  }
}

export function agentDaemonUnavailable(): ColonyError {
  return new ColonyError('unavailable', 'The agent daemon does not answer.', {
    hint: 'Check colony status, and $COLONY_HOME/logs/agent-daemon.log.',
  })
}
