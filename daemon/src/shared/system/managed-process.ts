import { spawn } from 'node:child_process'
import { closeSync, fstatSync, openSync } from 'node:fs'
import type { Server } from 'node:net'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import type { Logger } from 'pino'
import { ColonyError } from '#proto/errors'
import type { Variables } from './environment.ts'
import { readOrEmpty } from './files.ts'
import type { Layout } from './layout.ts'
import {
  bootId,
  bootIdPath,
  identify,
  identityOf,
  isAlive,
  sendSignal,
  type ProcessIdentity,
} from './processes.ts'
import { SerialQueue } from './queue.ts'

export interface ProcessSpec {
  name: string
  /** `listeners` become the program's descriptors from 3 on. */
  launch(): Promise<Launch> | Launch
  /** Resolves once the program is ready for use. It is tried until then, after every start. */
  check(): Promise<unknown>
}

interface Launch {
  argv: readonly string[]
  env: Variables
  listeners?: Server[]
}

// The program writes its own pid file, so that our death right after the fork loses no process.
const recordThenRun = `read -r boot <${bootIdPath}; read -r stat </proc/$$/stat
echo "$boot $stat" >"$0"; exec "$@"`

const readyTimeoutMs = 60_000
/** On a busy machine, asking often would only slow the start. */
const readyPollMs = { first: 30, max: 150 }
const stopGraceMs = 10_000
const livenessPollMs = 1000
const restartDelayMs = { first: 100, max: 5000 }

/** A program that runs beside the supervisor and outlives it: found again, and restarted. */
export class ManagedProcess {
  readonly #spec: ProcessSpec
  readonly #layout: Layout
  readonly #log: Logger
  readonly #stopped = new AbortController()
  readonly #restarts = new SerialQueue()
  #process: ProcessIdentity | undefined
  #wake: () => void = () => undefined

  constructor(spec: ProcessSpec, layout: Layout, log: Logger) {
    this.#spec = spec
    this.#layout = layout
    this.#log = log.child({ program: spec.name })
    this.#process = findManagedProcess(spec.name, layout)
  }

  get pid(): number | null {
    return this.#process && isAlive(this.#process) ? this.#process.pid : null
  }

  /** Resolves when the program is ready, and keeps it running from then on. */
  async start(): Promise<void> {
    await this.#bringUp()
    void this.#keepRunning()
  }

  async stop(): Promise<void> {
    this.#stopped.abort()
    await this.#end()
  }

  /** Lets `work` end the program, which then starts again once `work` is done, and no sooner. */
  allowToEnd<T>(work: (end: () => Promise<void>) => Promise<T>): Promise<T> {
    return this.#restarts.run(() => work(() => this.#end()).finally(() => this.#startIfEnded()))
  }

  async #startIfEnded(): Promise<void> {
    if (this.pid === null && !this.#stopped.signal.aborted) await this.#bringUp()
  }

  async #keepRunning(): Promise<void> {
    const { signal } = this.#stopped
    let pauseMs = restartDelayMs.first
    for (;;) {
      await this.#nextLook()
      if (signal.aborted) return
      if (this.pid !== null) continue
      try {
        await this.#restarts.run(() => {
          if (this.pid === null) this.#log.warn('ended; starting it again')
          return this.#startIfEnded()
        })
        pauseMs = restartDelayMs.first
      } catch (error) {
        this.#log.error({ err: error }, 'failed to start')
        await delay((pauseMs = Math.min(pauseMs * 2, restartDelayMs.max)))
      }
    }
  }

  /** Our own child's exit wakes us. One that an earlier supervisor started can only be polled. */
  #nextLook(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, livenessPollMs)
      this.#wake = () => {
        clearTimeout(timer)
        resolve()
      }
    })
  }

  async #bringUp(): Promise<void> {
    const outputPath = join(this.#layout.logsDir, `${this.#spec.name}.out`)
    const wasFound = this.pid !== null
    const outputStart = wasFound ? 0 : await this.#launch(outputPath)
    const deadline = Date.now() + readyTimeoutMs
    for (let pauseMs = readyPollMs.first; ; pauseMs = Math.min(pauseMs * 1.3, readyPollMs.max)) {
      const failure = await this.#spec.check().then(
        () => undefined,
        (error: unknown) => ColonyError.from(error),
      )
      if (!failure) return
      if (this.pid === null && wasFound) return this.#bringUp()
      if (this.pid === null || Date.now() > deadline) {
        await this.#end()
        const output = Buffer.from(readOrEmpty(outputPath)).subarray(outputStart).toString()
        const cause = output.trim().split('\n').slice(-3).join('\n') || failure.message
        throw new ColonyError('unavailable', `The ${this.#spec.name} did not start: ${cause}`, {
          hint: 'Find the cause with: colony doctor',
        })
      }
      await delay(pauseMs)
    }
  }

  /** Gives the offset at which the program's output begins. */
  async #launch(outputPath: string): Promise<number> {
    const { argv, env, listeners = [] } = await this.#spec.launch()
    const output = openSync(outputPath, 'a')
    try {
      this.#stopped.signal.throwIfAborted()
      const { size } = fstatSync(output)
      const pidFile = pidFileOf(this.#spec.name, this.#layout)
      const child = spawn('/bin/sh', ['-c', recordThenRun, pidFile, ...argv], {
        env,
        cwd: '/',
        detached: true,
        stdio: ['ignore', output, output, ...listeners.map(descriptorOf)],
      })
      child.on('error', (error) => this.#log.error({ err: error }, 'failed to launch'))
      child.once('exit', () => this.#wake()).unref()
      this.#process = child.pid === undefined ? undefined : identify(child.pid)
      return size
    } finally {
      for (const listener of listeners) listener.close()
      closeSync(output)
    }
  }

  async #end(): Promise<void> {
    const process = this.#process
    if (!process || !isAlive(process)) return
    sendSignal(-process.pid, 'SIGTERM')
    const deadline = Date.now() + stopGraceMs
    while (isAlive(process)) {
      if (Date.now() > deadline) sendSignal(-process.pid, 'SIGKILL')
      await delay(10)
    }
  }
}

/** The process that some supervisor of this home started, if it still runs. */
export function findManagedProcess(name: string, layout: Layout): ProcessIdentity | undefined {
  const [boot, ...stat] = readOrEmpty(pidFileOf(name, layout)).split(' ')
  const process = identityOf(stat.join(' '))
  return boot === bootId() && process && isAlive(process) ? process : undefined
}

const pidFileOf = (name: string, layout: Layout) => join(layout.runDir, `${name}.pid`)

/** Node has no public way to a server's descriptor. */
const descriptorOf = (server: Server) =>
  (server as unknown as { _handle: { fd: number } })._handle.fd
