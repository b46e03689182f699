import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { stripVTControlCharacters } from 'node:util'
import type { z } from 'zod'
import type { AttachedProcess } from '../contracts/keeper/index.ts'

const exitGraceMs = 5000
const firstMessageTimeoutMs = 120_000
/** A wrapper may print a warning before the agent speaks. */
const noiseTimeoutMs = 15_000
/** Agents retry a model for many minutes, or for ever, and would look busy all that time. */
const modelTimeoutMs = 90_000
const maxCauseLength = 1000
const checkVersion = 'Check its program and version: colony agents'

/** An agent's program, which speaks one JSON object per line and exits when its input ends. */
export class AgentProcess {
  /** Rejects with the cause once the process is of no more use. Race it against what you await. */
  readonly gone: Promise<never>
  /** Gets each message. If it throws, the process is killed and that is the cause. */
  onMessage: (message: object) => void = () => undefined
  isAlive = true
  readonly #child: AttachedProcess
  readonly #title: string
  readonly #reject: (cause: unknown) => void
  readonly #exited: Promise<unknown>
  #complaints = ''
  #modelTimer: NodeJS.Timeout | undefined
  #silence: { timer: NodeJS.Timeout; isAfterNoise: boolean } | undefined

  constructor(child: AttachedProcess, title: string) {
    this.#child = child
    this.#title = title
    ;({ promise: this.gone, reject: this.#reject } = Promise.withResolvers<never>())
    this.gone.catch(() => undefined)
    this.#expectMessage(firstMessageTimeoutMs, false)

    // A closed pipe means that the process has exited, and its exit says why.
    child.stdin.on('error', () => undefined)
    child.stderr.setEncoding('utf8').on('data', (text: string) => this.#complain(text))
    const lines = createInterface({ input: child.stdout, crlfDelay: Infinity })
    lines.on('line', (line) => this.#read(line))
    this.#exited = Promise.all([child.exited, once(lines, 'close')]).then(
      ([{ exitCode }]) => {
        const what = `exited with code ${exitCode} mid-turn`
        this.#lose(this.#error(what, 'A new prompt continues the conversation.'))
      },
      (cause: unknown) => this.fail(cause),
    )
  }

  send(message: object): void {
    if (this.#child.stdin.writable) this.#child.stdin.write(`${JSON.stringify(message)}\n`)
  }

  /** For a message that the turn cannot go on without. */
  read<Shape>(shape: z.ZodType<Shape>, message: unknown): Shape {
    const parsed = shape.safeParse(message)
    if (parsed.success) return parsed.data
    throw this.#unreadable(JSON.stringify(message ?? null))
  }

  /** The agent retries its model. Unless `stopWaiting` comes soon, it fails with this cause. */
  waitForModel(cause: string): void {
    this.#modelTimer ??= setTimeout(() => this.fail(new Error(cause)), modelTimeoutMs)
  }

  stopWaiting(): void {
    clearTimeout(this.#modelTimer)
    this.#modelTimer = undefined
  }

  /** Kills the process. The first cause is the one that `gone` gives. */
  fail(cause: unknown): void {
    this.#lose(cause)
    this.#child.kill('SIGKILL')
  }

  /** Lets the agent save its conversation, and resolves when it has exited. */
  async end(): Promise<void> {
    this.isAlive = false
    this.#child.stdin.end()
    const killer = setInterval(() => this.#child.kill('SIGKILL'), exitGraceMs)
    await this.#exited
    clearInterval(killer)
  }

  #read(line: string): void {
    if (!line.startsWith('{')) {
      this.#complain(`${line}\n`)
      if (this.#silence && !this.#silence.isAfterNoise) this.#expectMessage(noiseTimeoutMs, true)
      return
    }
    clearTimeout(this.#silence?.timer)
    this.#silence = undefined
    try {
      this.onMessage(this.#parse(line))
    } catch (cause) {
      this.fail(cause)
    }
  }

  #parse(line: string): object {
    try {
      return JSON.parse(line) as object
    } catch {
      throw this.#unreadable(line)
    }
  }

  #unreadable(output: string): Error {
    this.#complain(output.slice(0, maxCauseLength))
    return this.#error('gave unreadable output', checkVersion)
  }

  #expectMessage(timeoutMs: number, isAfterNoise: boolean): void {
    clearTimeout(this.#silence?.timer)
    const what = isAfterNoise ? 'gave unreadable output' : `said nothing for ${timeoutMs / 1000} s`
    const timer = setTimeout(() => this.fail(this.#error(what, checkVersion)), timeoutMs)
    this.#silence = { timer, isAfterNoise }
  }

  #lose(cause: unknown): void {
    this.isAlive = false
    clearTimeout(this.#silence?.timer)
    this.stopWaiting()
    this.#reject(cause)
  }

  #complain(text: string): void {
    this.#complaints = (this.#complaints + text).slice(-maxCauseLength)
  }

  #error(what: string, nextStep: string): Error {
    const said = stripVTControlCharacters(this.#complaints).trim()
    return new Error(`${this.#title} ${what}.${said ? ` ${said}\n` : ' '}${nextStep}`)
  }
}
