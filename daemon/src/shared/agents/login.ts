import { randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { z } from 'zod'
import { layoutOf, type Environment, type Mount } from '../system/index.ts'

const maxBytes = 1 << 20
const Credentials = z.record(z.string(), z.unknown())

/** An agent's process. `gone` rejects when it ends. */
interface LoginUser {
  gone: Promise<never>
  fail(error: Error): void
}

/**
 * Agents refresh a login by renaming a new file over the old, which a mount of that file would not
 * follow. A mount of the user's folder would let a colony add settings there. So all colonies share
 * a folder of Colony's, whose one file is kept equal to the user's while an agent runs.
 */
export class SharedLogin {
  readonly #usersPath: string
  readonly #sharedPath: string

  constructor(agent: string, usersPath: string, { home }: Environment) {
    this.#usersPath = usersPath
    this.#sharedPath = join(layoutOf(home).loginsDir, agent, basename(usersPath))
  }

  mountAt(target: string): Mount {
    const source = dirname(this.#sharedPath)
    fs.mkdirSync(source, { recursive: true, mode: 0o700 })
    return { kind: 'write', source, target }
  }

  /** Starts an agent, and passes on each refresh for as long as it lives. */
  async during<Process extends LoginUser>(start: () => Promise<Process>): Promise<Process> {
    this.sync()
    const process = await start()
    const fail = (cause: unknown) =>
      process.fail(new Error(`The login cannot be shared. ${String(cause)}`, { cause }))
    const sync = () => {
      try {
        this.sync()
      } catch (cause) {
        fail(cause)
      }
    }
    for (const path of [this.#usersPath, this.#sharedPath].filter((path) => fs.existsSync(path))) {
      const watcher = fs.watch(dirname(path), (_, name) => name === basename(path) && sync())
      watcher.on('error', fail)
      process.gone.catch(() => watcher.close())
    }
    sync()
    process.gone.catch(sync)
    return process
  }

  sync(): void {
    fs.mkdirSync(dirname(this.#sharedPath), { recursive: true, mode: 0o700 })
    equalize(this.#usersPath, this.#sharedPath)
  }
}

/** The newer one wins. A file that a colony removes comes back, and one that the user removes goes. */
function equalize(usersLink: string, sharedPath: string): void {
  if (!fs.existsSync(usersLink)) return fs.rmSync(sharedPath, { force: true })
  const usersPath = fs.realpathSync(usersLink)
  const users = read(usersPath)
  const shared = read(sharedPath)
  if (!users || users.text === shared?.text) return
  if (shared && shared.changedAt > users.changedAt) replace(usersPath, shared)
  else replace(sharedPath, users)
}

/** A colony could leave a link to another of the user's files here, or a pipe, or half a file. */
function read(path: string) {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants
  let descriptor: number | undefined
  try {
    descriptor = fs.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK)
    const { size, mtimeMs } = fs.fstatSync(descriptor)
    const text = size < maxBytes ? fs.readFileSync(descriptor, 'utf8') : ''
    Credentials.parse(JSON.parse(text))
    return { text, changedAt: mtimeMs / 1000 }
  } catch {
    return undefined
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor)
  }
}

function replace(path: string, { text, changedAt }: { text: string; changedAt: number }): void {
  const draft = `${path}.${randomUUID()}`
  fs.writeFileSync(draft, text, { mode: 0o600, flag: 'wx' })
  // Or this copy would look newer than a refresh that happens meanwhile.
  fs.lutimesSync(draft, changedAt, changedAt)
  fs.renameSync(draft, path)
}
