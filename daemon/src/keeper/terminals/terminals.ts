import type { FromTerminal, Terminal as TerminalInfo } from '#proto'
import { ColonyError } from '#proto/errors'
import { freeName } from '#proto/names'
import type { Channel, TerminalRequest } from '../../contracts/keeper/index.ts'
import type { TerminalPlace } from './pty.ts'
import { Terminal, type Libraries } from './terminal.ts'

const defaultSize = { cols: 80, rows: 24 }
/** How long a client that was cut off can still learn how its terminal ended. */
const keepEndedMs = 60_000

/** One sandbox's terminals. */
export class Terminals {
  readonly #sandbox: TerminalPlace
  readonly #running = new Map<string, Terminal>()
  readonly #byId = new Map<string, Terminal>()

  constructor(sandbox: TerminalPlace) {
    this.#sandbox = sandbox
  }

  list(): TerminalInfo[] {
    return [...this.#running.values()].map((terminal) => terminal.info)
  }

  async attach(request: TerminalRequest, channel: Channel): Promise<FromTerminal | undefined> {
    const libraries = await loadLibraries()
    const { command, size } = request
    if (request.resume !== undefined) {
      return this.#resume(request.resume).attach(channel, { size, isNew: false })
    }
    const name = request.name ?? freeName('shell', (name) => this.#running.has(name))
    const existing = this.#running.get(name)
    if (existing && request.mustBeNew) {
      throw new ColonyError('name_in_use', `A terminal named ${name} is already open.`, {
        hint: 'Choose another name, or attach to it without --new and without a command.',
      })
    }
    if (existing) return existing.attach(channel, { size, isNew: false })
    const spec = { name, sandbox: this.#sandbox, command, size: size ?? defaultSize }
    return this.#hold(new Terminal(libraries, spec)).attach(channel, { size, isNew: true })
  }

  async close(name: string): Promise<TerminalInfo> {
    const terminal = this.#running.get(name)
    if (!terminal) {
      throw new ColonyError('not_found', `No terminal is named ${name}.`, {
        hint: `The open ones are: ${[...this.#running.keys()].join(', ') || 'none'}.`,
      })
    }
    await terminal.pty.close()
    return terminal.info
  }

  /** An interactive shell ignores SIGTERM, and would make every stop wait out its grace period. */
  hangUp(): void {
    for (const terminal of this.#running.values()) terminal.pty.hangUp()
  }

  #hold(terminal: Terminal): Terminal {
    this.#running.set(terminal.name, terminal)
    this.#byId.set(terminal.id, terminal)
    void terminal.pty.exited.then(() => {
      this.#running.delete(terminal.name)
      setTimeout(() => this.#byId.delete(terminal.id), keepEndedMs)
    })
    return terminal
  }

  #resume(id: string): Terminal {
    const terminal = this.#byId.get(id)
    if (terminal) return terminal
    throw new ColonyError('not_found', 'The terminal ended while the connection was lost.', {
      hint: 'Attach again to get a new one.',
    })
  }
}

/** Loaded with the first terminal, so that a keeper without any stays small. */
async function loadLibraries(): Promise<Libraries> {
  const [{ requireBinary }, headless, serialize] = await Promise.all([
    import('node-pty/requireBinary.js'),
    import('@xterm/headless'),
    import('@xterm/addon-serialize'),
  ])
  return { binding: requireBinary('pty.node'), ...headless.default, ...serialize.default }
}
