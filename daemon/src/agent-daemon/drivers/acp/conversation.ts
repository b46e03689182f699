import type { TurnResult } from '../../../contracts/agent-daemon/index.ts'
import type { Conversation, Launch, Turn, TurnPorts } from '../../driver.ts'
import type { AgentProcess } from '../../process.ts'
import { instructionsOf } from './command.ts'
import { connect, Refusal, type Connection } from './connection.ts'
import { causeOf, endingOf, tokensOf, type PromptAnswer } from './ending.ts'
import type { Profile } from './profile.ts'
import { Progress } from './progress.ts'
import { openSession, type Session } from './session.ts'

const openingTimeoutMs = 120_000
const cancelEveryMs = 500

interface Opening {
  start(): Promise<AgentProcess>
  authMethod: string | undefined
}

export class AcpConversation implements Conversation {
  readonly #profile: Profile
  readonly #launch: Launch
  readonly #opening: Opening
  #opened: { connection: Connection; session: Session } | undefined
  #untold: string

  constructor(profile: Profile, launch: Launch, opening: Opening) {
    this.#profile = profile
    this.#launch = launch
    this.#opening = opening
    this.#untold = profile.takesInstructions ? '' : instructionsOf(launch)
  }

  async runTurn(turn: Turn, ports: TurnPorts): Promise<TurnResult> {
    const profile = this.#profile
    const progress = new Progress(profile, this.#launch, turn, ports)
    try {
      const answer = await this.#prompt(turn.prompt, progress, ports)
      const tokens = tokensOf(answer, profile, progress.calls.count)
      return {
        ...endingOf(answer, profile),
        text: progress.end(),
        costUsd: progress.costUsd,
        tokens,
      }
    } catch (error) {
      progress.end()
      if (!(error instanceof Refusal)) throw error
      return { outcome: 'failed', error: causeOf(error, profile), costUsd: progress.costUsd }
    }
  }

  async #prompt(text: string, progress: Progress, ports: TurnPorts): Promise<PromptAnswer> {
    const { connection, session } = (this.#opened ??= await this.#open(ports))
    ports.started(session.id, session.modelId)
    if (ports.interrupted.aborted) return { stopReason: 'cancelled' }

    const texts = this.#untold
      ? [`<instructions>\n${this.#untold}\n</instructions>\n\n`, text]
      : [text]
    this.#untold = ''
    let repeater: NodeJS.Timeout | undefined
    const cancel = () => {
      connection.cancel(session.id)
      // An agent that has not yet begun on the prompt overlooks it.
      repeater = setInterval(() => connection.cancel(session.id), cancelEveryMs)
    }
    ports.interrupted.addEventListener('abort', cancel)
    connection.listener = progress
    try {
      const prompt = texts.map((text) => ({ type: 'text', text }))
      const answer = connection.request<PromptAnswer>('session/prompt', {
        sessionId: session.id,
        prompt,
      })
      return await Promise.race([answer, progress.broken])
    } finally {
      connection.listener = undefined
      clearInterval(repeater)
      ports.interrupted.removeEventListener('abort', cancel)
    }
  }

  async #open(ports: TurnPorts) {
    const profile = this.#profile
    const process = await this.#opening.start()
    const stalled = `${profile.title} opened no conversation in ${openingTimeoutMs / 1000} s, and may be waiting for a login.`
    const giveUp = () => process.fail(new Error(`${stalled} ${profile.loginHint}`))
    const timer = setTimeout(giveUp, openingTimeoutMs)
    try {
      const connection = await connect(process)
      const session = await openSession(connection, this.#launch, this.#opening.authMethod)
      if (session.lost !== undefined) {
        const text = `${profile.title} has lost this conversation and starts anew: ${session.lost}`
        ports.emit({ type: 'error', text })
      }
      return { connection, session }
    } catch (cause) {
      if (!profile.loginPrompt?.test(String(cause))) throw cause
      throw new Error(`Not logged in. ${profile.loginHint}`, { cause })
    } finally {
      clearTimeout(timer)
    }
  }
}
