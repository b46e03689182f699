import type * as acp from '@agentclientprotocol/sdk'
import type { DriverEvent, Launch, Turn, TurnPorts } from '../../driver.ts'
import { Calls } from './calls.ts'
import type { Listener } from './connection.ts'
import type { Profile } from './profile.ts'

/** Turns what an agent says in one turn into events. */
export class Progress implements Listener {
  readonly calls: Calls
  costUsd: number | undefined
  readonly #failure = Promise.withResolvers<never>()
  /** Rejects when a port has thrown, which the SDK would only report to the agent. */
  readonly broken = this.#failure.promise
  readonly #profile: Profile
  readonly #spentUsd: number
  readonly #ports: TurnPorts
  #speech: { type: 'text' | 'thinking'; text: string } | undefined
  #lastText: string | undefined

  constructor(profile: Profile, launch: Launch, { spentUsd }: Turn, ports: TurnPorts) {
    this.#profile = profile
    this.#spentUsd = spentUsd
    this.#ports = ports
    this.calls = new Calls(profile, launch, { ...ports, emit: (event) => this.#emit(event) })
    this.broken.catch(() => undefined)
  }

  update({ update }: acp.SessionNotification): void {
    try {
      this.#read(update)
    } catch (error) {
      this.#failure.reject(error)
    }
  }

  permit(request: acp.RequestPermissionRequest): Promise<acp.RequestPermissionResponse> {
    const response = this.calls.permit(request)
    response.catch(this.#failure.reject)
    return response
  }

  /** Gives the agent's closing words. */
  end(): string | undefined {
    this.#endSpeech()
    this.calls.end()
    return this.#lastText
  }

  #read(update: acp.SessionUpdate): void {
    switch (update.sessionUpdate) {
      case 'agent_message_chunk':
        return this.#speak('text', update.content)
      case 'agent_thought_chunk':
        return this.#speak('thinking', update.content)
      case 'tool_call':
      case 'tool_call_update':
        return this.calls.update(update)
      case 'usage_update':
        // A model without a known price has a total of zero.
        if (update.cost?.currency === 'USD' && update.cost.amount > 0)
          this.#charge(update.cost.amount)
        return
      default:
    }
  }

  /** The total includes every earlier turn of the conversation, across resumes and forks. */
  #charge(totalUsd: number): void {
    const sinceUsd = Number((totalUsd - this.#spentUsd).toFixed(10))
    this.costUsd = sinceUsd < 0 ? totalUsd : Math.abs(sinceUsd)
    this.#ports.used({ costUsd: this.costUsd })
  }

  #speak(type: 'text' | 'thinking', content: acp.ContentBlock): void {
    const text = content.type === 'text' ? content.text : `[${content.type}]`
    if (!text) return
    if (type === 'thinking' && this.#profile.retryNotice?.test(text)) {
      this.#emit({ type: 'error', text })
      return
    }
    if (this.#speech?.type !== type) this.#endSpeech()
    this.#speech = { type, text: (this.#speech?.text ?? '') + text }
    this.#ports.emit({ type: 'delta', of: type, text })
  }

  #emit(event: DriverEvent): void {
    this.#endSpeech()
    this.#ports.emit(event)
  }

  /** The protocol has only pieces. They are whole once something else is said. */
  #endSpeech(): void {
    const speech = this.#speech
    this.#speech = undefined
    if (speech?.type === 'text') this.#lastText = speech.text
    if (speech) this.#ports.emit(speech)
  }
}
