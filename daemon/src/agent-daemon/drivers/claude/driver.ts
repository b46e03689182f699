import type { TurnResult } from '../../../contracts/agent-daemon/index.ts'
import { claude, claudeLoginOf } from '../../../shared/agents/index.ts'
import { readEnvironment } from '../../../shared/system/index.ts'
import type { Conversation, Driver, Launch, Spawn, Turn, TurnPorts } from '../../driver.ts'
import type { AgentProcess } from '../../process.ts'
import { commandFor } from './command.ts'
import { Control } from './control.ts'
import { contextTokensOf, deltasOf, eventsOf, Message } from './messages.ts'
import { Result, retryCauseOf, turnResultOf } from './result.ts'
import { Meter } from './usage.ts'

export const claudeDriver: Driver = {
  ...claude,
  open: (launch, spawn) => new ClaudeConversation(launch, spawn),
}

class ClaudeConversation implements Conversation {
  readonly #spawn: Spawn
  #launch: Launch
  #process: AgentProcess | undefined

  constructor(launch: Launch, spawn: Spawn) {
    this.#launch = launch
    this.#spawn = spawn
  }

  async runTurn(turn: Turn, ports: TurnPorts): Promise<TurnResult> {
    const result = await this.#converse(turn, ports)
    if (!this.#launch.resume || !/No (conversation|message) found/.test(result.error ?? ''))
      return result
    ports.emit({ type: 'error', text: 'Claude Code has lost this conversation and starts anew.' })
    this.#launch = { ...this.#launch, resume: null }
    this.#process = undefined
    return this.#converse({ ...turn, spentUsd: 0 }, ports)
  }

  async #converse({ prompt, spentUsd }: Turn, ports: TurnPorts): Promise<TurnResult> {
    const { cwd } = this.#launch
    const isNew = !this.#process
    const process = (this.#process ??= await this.#start())
    const meter = new Meter()
    const control = new Control(process, { prompt, cwd }, ports)
    const result = Promise.withResolvers<TurnResult>()
    let contextTokens: number | undefined
    let mark: string | undefined

    process.onMessage = (raw) => {
      if ('type' in raw && raw.type === 'result') {
        process.onMessage = () => undefined
        process.stopWaiting()
        const ending = turnResultOf(process.read(Result, raw), spentUsd)
        // The last answer of another turn may be a call that has no result.
        if (ending.outcome !== 'completed') mark = undefined
        return result.resolve({ ...ending, contextTokens, mark })
      }
      // Every release of Claude Code adds messages, so unknown ones are no error.
      const { data: message } = Message.safeParse(raw)
      if (message && message.type !== 'system') process.stopWaiting()
      switch (message?.type) {
        case 'system':
          if (message.subtype === 'init') ports.started(message.session_id, message.model ?? null)
          if (message.subtype === 'api_retry') {
            const { error_status: status } = message
            const what = status ? `answered ${status}` : 'is unreachable'
            ports.emit({ type: 'error', text: `The model ${what}. Claude Code tries again.` })
            process.waitForModel(retryCauseOf(status))
          }
          return
        case 'stream_event':
          if ('type' in message.event) ports.used(meter.count(message.event))
          for (const event of deltasOf(message)) ports.emit(event)
          return
        case 'assistant':
        case 'user':
          if (message.type === 'assistant' && !message.parent_tool_use_id) mark = message.uuid
          contextTokens = contextTokensOf(message) ?? contextTokens
          for (const event of eventsOf(message, cwd)) ports.emit(event)
          return
        case 'control_request':
          control.answer(message.request_id, message.request).catch(result.reject)
          return
        case 'control_cancel_request':
          return control.cancel(message.request_id)
        case 'control_response':
          return control.acknowledged(message.response.request_id, message.response.error)
        case undefined:
      }
    }

    if (isNew) control.initialize()
    else control.prompt()
    return Promise.race([result.promise, process.gone]).finally(() => control.close())
  }

  #start(): Promise<AgentProcess> {
    const login = claudeLoginOf(readEnvironment(this.#launch.daemonVariables))
    return login.during(() => this.#spawn(commandFor(this.#launch)))
  }
}
