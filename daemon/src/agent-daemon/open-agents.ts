import type { ProcessHost } from '../contracts/keeper/index.ts'
import type { Conversation, Driver, Launch } from './driver.ts'
import { AgentProcess } from './process.ts'

export interface OpenAgent {
  conversation: Conversation
  process?: AgentProcess
  /** Known once a turn has started. */
  agentSessionId?: string
}

interface Entry {
  agent: OpenAgent
  settings: string
  idleTimer?: NodeJS.Timeout
}

/** Each colony's agent process, which stays for a while after a turn so that the next starts at once. */
export class OpenAgents {
  readonly #host: ProcessHost
  readonly #idleMs: number
  readonly #entries = new Map<string, Entry>()
  readonly #endings = new Map<string, Promise<unknown>>()

  constructor(host: ProcessHost, idleMs: number) {
    this.#host = host
    this.#idleMs = idleMs
  }

  /** The colony's agent if it is the one that `launch` asks for, and otherwise a new one. */
  async take(colonyId: string, driver: Driver, launch: Launch): Promise<OpenAgent> {
    const { resume, ...rest } = launch
    const settings = JSON.stringify(rest)
    const kept = this.#entries.get(colonyId)
    const continues = resume && !resume.at && !launch.options.fork ? resume.agentSessionId : null
    if (kept?.settings === settings && kept.agent.process?.isAlive) {
      clearTimeout(kept.idleTimer)
      if (kept.agent.agentSessionId === continues) return kept.agent
    }

    await this.close(colonyId)
    const agent: OpenAgent = {
      conversation: driver.open(launch, async (command) => {
        await agent.process?.end()
        const child = await this.#host.spawn(colonyId, command)
        return (agent.process = new AgentProcess(child, driver.title))
      }),
    }
    this.#entries.set(colonyId, { agent, settings })
    return agent
  }

  rest(colonyId: string): void {
    const entry = this.#entries.get(colonyId)
    if (entry) entry.idleTimer = setTimeout(() => void this.close(colonyId), this.#idleMs)
  }

  /** Resolves once the colony has no agent process: two must never have one conversation open. */
  async close(colonyId: string): Promise<void> {
    const entry = this.#entries.get(colonyId)
    this.#entries.delete(colonyId)
    clearTimeout(entry?.idleTimer)
    const ending = Promise.all([this.#endings.get(colonyId), entry?.agent.process?.end()])
    this.#endings.set(colonyId, ending)
    await ending
    if (this.#endings.get(colonyId) === ending) this.#endings.delete(colonyId)
  }

  async closeAll(): Promise<void> {
    const colonyIds = [...this.#entries.keys(), ...this.#endings.keys()]
    await Promise.all(colonyIds.map((colonyId) => this.close(colonyId)))
  }
}
