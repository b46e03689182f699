import { closeSync, readSync, writeSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'
import { ReadStream } from 'node:tty'
import type { Binding } from 'node-pty/requireBinary.js'
import type { TerminalSize } from '#proto'
import type { Command, Exit } from '../../contracts/keeper/index.ts'
import { closeOnExec, spawnProgram } from '../../shared/native/index.ts'
import { sendSignal, SerialQueue } from '../../shared/system/index.ts'
import type { Host } from '../host.ts'
import { enterArguments } from '../sandbox/namespaces.ts'
import { inPidNamespace, type Sink } from '../sandbox/process.ts'

/** What a terminal needs of its sandbox. */
export interface TerminalPlace {
  readonly initPid: number
  readonly host: Host
  noteActivity(): void
}

const inputRetryMs = 10
const hangUpGraceMs = 2000
/** More than the kernel holds. What is left in the background may write for ever. */
const maxLastOutputBytes = 256 * 1024

/** The leader of a new session gets its controlling terminal by opening it. */
const takeTerminal = 'exec <>/proc/self/fd/0 >&0 2>&0; stty iutf8 2>/dev/null; exec "$@"'

/**
 * A program on a pseudo-terminal. node-pty opens the pair, but does not fork: its fork needs a
 * thread, which cannot start while we are in a colony's PID namespace, and an nsenter that forks
 * would lead the session from outside, where shells cannot hand the terminal back to it.
 */
export class Pty {
  /** Resolves when the program has exited and all that it wrote has reached the sink. */
  readonly exited: Promise<Exit>
  unwrittenBytes = 0
  readonly #binding: Binding
  readonly #master: number
  readonly #output: ReadStream
  readonly #input = new SerialQueue()
  readonly #pid: number

  constructor(
    binding: Binding,
    { sandbox, command, size }: { sandbox: TerminalPlace; command: Command; size: TerminalSize },
    sink: Sink,
  ) {
    const argv = ['/bin/sh', '-c', takeTerminal, 'colony', ...command.argv]
    const entering = enterArguments(sandbox.initPid, { ...command, argv }, sandbox.host)
    const { master, slave } = binding.open(size.cols, size.rows)
    // Or every later process of every colony would inherit them.
    for (const fd of [master, slave]) closeOnExec(fd)
    this.#binding = binding
    this.#master = master
    this.#output = new ReadStream(master).on('error', () => undefined)
    // Held to the end: once the other side is closed, libuv stops reading with output left over.
    this.#output.once('close', () => closeSync(slave))
    try {
      const child = inPidNamespace(sandbox.initPid, () =>
        spawnProgram(entering, { env: command.env, stdio: [slave, slave, slave], detached: true }),
      )
      this.#pid = child.pid
      this.exited = this.#deliver(sink, child.ended)
    } catch (error) {
      this.#output.destroy()
      throw error
    }
  }

  /** Waits while the program does not read. A stream's write would spin, and stop the keeper. */
  async write(bytes: Buffer): Promise<void> {
    this.unwrittenBytes += bytes.length
    await this.#input.run(async () => {
      for (let rest = bytes; rest.length > 0 && !this.#output.destroyed;) {
        rest = rest.subarray(bytesMovedBy(() => writeSync(this.#master, rest)))
        if (rest.length > 0) await delay(inputRetryMs)
      }
    })
    this.unwrittenBytes -= bytes.length
  }

  resize({ cols, rows }: TerminalSize): void {
    if (!this.#output.destroyed) this.#binding.resize(this.#master, cols, rows)
  }

  /** As when a terminal's window is closed: the kernel sends SIGHUP. */
  hangUp(): void {
    this.#output.destroy()
  }

  async close(): Promise<void> {
    this.hangUp()
    const kill = () => sendSignal(-this.#pid, 'SIGKILL')
    const deadline = setTimeout(kill, hangUpGraceMs)
    await this.exited
    clearTimeout(deadline)
  }

  async #deliver(sink: Sink, exited: Promise<Exit>): Promise<Exit> {
    let delivered = Promise.resolve()
    const pass = (chunk: Buffer) => (delivered = delivered.then(() => sink(chunk)))
    this.#output.on('data', (chunk: Buffer) => {
      this.#output.pause()
      void pass(chunk).then(() => this.#output.resume())
    })
    const { exitCode } = await exited
    if (!this.#output.destroyed) {
      // Each read emits what the stream still holds as data.
      while (this.#output.read() !== null);
      void pass(this.#readLastOutput())
      this.hangUp()
    }
    await delivered
    return { exitCode }
  }

  #readLastOutput(): Buffer {
    const buffer = Buffer.allocUnsafe(maxLastOutputBytes)
    for (let length = 0; ;) {
      const count = bytesMovedBy(() => readSync(this.#master, buffer.subarray(length)))
      if (count === 0) return buffer.subarray(0, length)
      length += count
    }
  }
}

/** The descriptor does not block, so a call that would wait fails. */
function bytesMovedBy(call: () => number): number {
  try {
    return call()
  } catch {
    return 0
  }
}
