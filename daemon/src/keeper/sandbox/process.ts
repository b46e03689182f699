import { closeSync } from 'node:fs'
import { Socket } from 'node:net'
import type { Command, Exit } from '../../contracts/keeper/index.ts'
import { joinNamespace, openPipe, spawnProgram, unreadBytes } from '../../shared/native/index.ts'
import { sendSignal } from '../../shared/system/index.ts'
import type { Host } from '../host.ts'
import { enterArguments } from './namespaces.ts'

/** Takes a piece of output. The process waits while it does. */
export type Sink = (chunk: Buffer) => Promise<void>

export interface SandboxProcess {
  stdin: Socket
  /** Resolves when the process has exited and all that it wrote has reached the sinks. */
  exited: Promise<Exit>
  /** Signals the process's group. False once all of that has gone. */
  kill(signal: NodeJS.Signals): boolean
}

/** With one sink, standard output and error share a pipe and keep their order. */
export function startProcess(
  sandbox: { initPid: number; host: Host; noteActivity(): void },
  command: Command,
  sinks: [Sink] | [stdout: Sink, stderr: Sink],
): SandboxProcess {
  const argv = enterArguments(sandbox.initPid, command, sandbox.host)
  const input = openPipe()
  const outputs = sinks.map(
    (sink) =>
      new OutputPipe((chunk) => {
        sandbox.noteActivity()
        return sink(chunk)
      }),
  )
  const stdin = new Socket({ fd: input.write, readable: false }).on('error', () => undefined)
  const stdio = [input.read, outputs[0]?.writeFd ?? null, outputs.at(-1)?.writeFd ?? null]
  try {
    const child = inPidNamespace(sandbox.initPid, () =>
      spawnProgram(argv, { env: command.env, stdio, detached: true }),
    )
    const exited = child.ended.then(async ({ exitCode }) => {
      sandbox.noteActivity()
      stdin.destroy()
      await Promise.all(outputs.map((output) => output.caughtUp()))
      return { exitCode }
    })
    sandbox.noteActivity()
    return {
      stdin,
      exited,
      kill: (signal) => sendSignal(-child.pid, signal),
    }
  } catch (error) {
    stdin.destroy()
    throw error
  } finally {
    for (const fd of [input.read, ...outputs.map((output) => output.writeFd)]) closeSync(fd)
  }
}

/** The child is born inside, so it is our own child and no nsenter stays behind to wait for it. */
export function inPidNamespace<T>(initPid: number, fork: () => T): T {
  joinNamespace(initPid, 'pid')
  try {
    return fork()
  } finally {
    joinNamespace(process.pid, 'pid')
  }
}

/** What a process leaves in the background keeps the pipe open, so its end proves nothing. */
class OutputPipe {
  readonly writeFd: number
  readonly #readFd: number
  readonly #socket: Socket
  readonly #ended: Promise<void>
  #deliveredBytes = 0
  #onProgress: () => void = () => undefined

  constructor(sink: Sink) {
    const pipe = openPipe()
    this.writeFd = pipe.write
    this.#readFd = pipe.read
    this.#socket = new Socket({ fd: pipe.read, writable: false })
    this.#ended = this.#deliver(sink).catch(() => undefined)
  }

  /** Resolves when all that has been written up to now is delivered. */
  caughtUp(): Promise<void> {
    if (this.#socket.destroyed) return this.#ended
    const writtenBytes = this.#socket.bytesRead + unreadBytes(this.#readFd)
    return new Promise((resolve) => {
      this.#onProgress = () => {
        if (this.#deliveredBytes >= writtenBytes) resolve()
      }
      this.#onProgress()
      void this.#ended.then(resolve)
    })
  }

  async #deliver(sink: Sink): Promise<void> {
    for await (const chunk of this.#socket as AsyncIterable<Buffer>) {
      await sink(chunk)
      this.#deliveredBytes += chunk.length
      this.#onProgress()
    }
  }
}
