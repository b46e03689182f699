import { randomUUID } from 'node:crypto'
import type { Binding } from 'node-pty/requireBinary.js'
import type { FromTerminal, Terminal as TerminalInfo, TerminalSize } from '#proto'
import { messageOf, type Channel, type Command } from '../../contracts/keeper/index.ts'
import { Pty, type TerminalPlace } from './pty.ts'
import { Screen, type Xterm } from './screen.ts'
import { SequenceDecoder, withoutQueries } from './sequences.ts'
import { Viewer } from './viewer.ts'

export type Libraries = Xterm & { binding: Binding }

/** A program that asks and never reads gets no more answers than this. */
const maxUnreadAnswerBytes = 64 * 1024

/** A program, its screen, and whoever looks at it. */
export class Terminal {
  readonly id = randomUUID()
  readonly name: string
  readonly pty: Pty
  readonly #command: string[]
  readonly #createdAt = new Date().toISOString()
  readonly #screen: Screen
  readonly #decoder = new SequenceDecoder()
  readonly #viewers = new Set<Viewer>()

  constructor(
    libraries: Libraries,
    spec: { name: string; sandbox: TerminalPlace; command: Command; size: TerminalSize },
  ) {
    this.name = spec.name
    this.#command = [...spec.command.argv]
    this.#screen = new Screen(libraries, spec.size, (answer) => {
      if (this.pty.unwrittenBytes < maxUnreadAnswerBytes) void this.pty.write(Buffer.from(answer))
    })
    this.pty = new Pty(libraries.binding, spec, (chunk) => {
      spec.sandbox.noteActivity()
      return this.#show(chunk)
    })
  }

  get info(): TerminalInfo {
    return {
      id: this.id,
      name: this.name,
      command: this.#command,
      ...this.#screen.size,
      viewers: this.#viewers.size,
      createdAt: this.#createdAt,
    }
  }

  /** Serves a client until it leaves, or until the program exits, which is then the last message. */
  async attach(
    channel: Channel,
    { size, isNew }: { size: TerminalSize | undefined; isNew: boolean },
  ): Promise<FromTerminal | undefined> {
    if (size) this.#resize(size)
    const viewer = new Viewer(channel, () => this.#snapshot({ withScrollback: false }))
    this.#viewers.add(viewer)
    viewer.show({ type: 'attached', terminal: this.info, isNew })
    viewer.show(this.#snapshot({ withScrollback: true }))
    void this.#passInput(channel, size)
    const exit = await Promise.race([this.pty.exited, channel.closed])
    this.#viewers.delete(viewer)
    await viewer.caughtUp()
    return exit ? { type: 'exit', ...exit } : undefined
  }

  /** The terminal takes the size of the client that last attached, resized or typed. */
  async #passInput(channel: Channel, size: TerminalSize | undefined): Promise<void> {
    for (let frame; (frame = await channel.receive());) {
      if (frame.kind === 'message') size = messageOf(frame) as TerminalSize
      if (size) this.#resize(size)
      if (frame.kind === 'stdin') await this.pty.write(frame.payload)
    }
  }

  #resize({ cols, rows }: TerminalSize): void {
    if (cols === this.#screen.size.cols && rows === this.#screen.size.rows) return
    this.#screen.resize({ cols, rows })
    this.pty.resize({ cols, rows })
    for (const viewer of this.#viewers) viewer.show({ type: 'resized', cols, rows })
  }

  /** The screen takes one piece per timer tick, which is what keeps a flood from slowing others. */
  #show(chunk: Buffer): Promise<void> {
    const text = this.#decoder.write(chunk)
    if (!text) return Promise.resolve()
    return new Promise((resolve) => {
      this.#screen.write(text, () => {
        const output = Buffer.from(withoutQueries(text))
        for (const viewer of this.#viewers) viewer.show(output)
        resolve()
      })
    })
  }

  #snapshot(options: { withScrollback: boolean }): FromTerminal {
    return { type: 'screen', ...this.#screen.size, data: this.#screen.serialize(options) }
  }
}
