import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { constants, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { copyFile, mkdir, rename, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import type { Logger } from 'pino'
import type { Workspace } from '../../contracts/machine/index.ts'
import { removeTree, type Layout } from '../../shared/system/index.ts'
import { partsOf, type Summary } from './layout.ts'
import { staysWithin } from './project-files.ts'
import type { Sharing } from './rules/recipe.ts'
import { inThreads } from './threads.ts'

export interface SetPorts {
  layout: Layout
  /** For trees that are being made. It is on the same file system as sets and workspaces. */
  scratch: string
  log: Logger
  note(colonyId: string, text: string): Promise<unknown>
}

/** The result of one install. Its folder appears whole, or not at all. */
export class DependencySet {
  readonly dir: string
  visitors = 0
  readonly #ports: SetPorts
  #filling: Promise<boolean> | undefined
  #mending: { running?: Promise<unknown>; next?: Promise<void> } = {}
  /** A tree linked ahead of need, so that the next hand-out is a rename. */
  #ahead: Promise<string | null> | undefined

  constructor(dir: string, ports: SetPorts) {
    this.dir = dir
    this.#ports = ports
  }

  get exists(): boolean {
    return existsSync(this.dir)
  }

  get summary(): Summary {
    return JSON.parse(readFileSync(partsOf(this.dir).summary, 'utf8')) as Summary
  }

  get isInUse(): boolean {
    return this.visitors > 0 || this.#users().length > 0
  }

  /**
   * Has one caller at a time `fill` a missing set, and tells whether that was this one. When one
   * fails the next takes over. When one succeeds and leaves no set, the waiters go their own ways.
   */
  async ensure(signal: AbortSignal, fill: () => Promise<void>): Promise<boolean> {
    while (this.#filling) {
      signal.throwIfAborted()
      const aborted = once(signal, 'abort').then(() => false)
      if (await Promise.race([this.#filling, aborted])) return false
    }
    signal.throwIfAborted()
    if (this.exists) return false
    const filled = fill().finally(() => (this.#filling = undefined))
    this.#filling = filled.then(() => true).catch(() => false)
    await filled
    return true
  }

  async capture(workspace: Workspace, { kind, outputs, perColony }: Sharing): Promise<void> {
    const present = outputs.filter((path) => existsSync(join(workspace.path, path)))
    if (present.length === 0) return
    await this.#inScratch(async (dir) => {
      const summary = { project: basename(workspace.checkout), kind, outputs: present }
      const scriptsArePending = kind === 'node' && perColony !== null
      await inThreads({ type: 'capture', dir, from: workspace.path, summary, scriptsArePending })
      await mkdir(dirname(this.dir), { recursive: true })
      await rename(dir, this.dir)
    })
  }

  async handOut(workspace: Workspace, mode: 'shared' | 'copy'): Promise<void> {
    const wantsLinks = mode === 'shared' && !(await this.#canReflink())
    const ahead = wantsLinks ? this.#ahead : undefined
    if (ahead) this.#ahead = undefined
    await this.addUser(workspace)
    // Mending writes through the links, so it may overlap with making them.
    const [tree] = await Promise.all([
      Promise.resolve(ahead).then((tree) => tree ?? this.#makeTree(wantsLinks)),
      wantsLinks && this.mend(),
    ])
    for (const path of this.summary.outputs) {
      if (!(await staysWithin(workspace.path, path))) throw new Error(`${path} is behind a link.`)
      const target = join(workspace.path, path)
      await removeTree(target)
      await mkdir(dirname(target), { recursive: true })
      await rename(join(tree, path), target)
    }
    await removeTree(tree)
    if (wantsLinks) this.#ahead ??= this.#makeTree(true).catch(() => null)
  }

  addUser({ id }: Workspace): Promise<void> {
    return writeFile(join(partsOf(this.dir).users, id), '')
  }

  hasUser(id: string): boolean {
    return existsSync(join(partsOf(this.dir).users, id))
  }

  /** Undoes writes to linked files. Those who ask during one check share the next. */
  mend(): Promise<void> {
    const mending = this.#mending
    return (mending.next ??= Promise.resolve(mending.running).then(() => {
      const check = this.#undoWrites()
      this.#mending = { running: check.catch(() => undefined) }
      return check
    }))
  }

  /** Gives false if the set has come into use. */
  async drop(): Promise<boolean> {
    await mkdir(this.#ports.scratch, { recursive: true })
    if (!this.exists || this.isInUse) return false
    // With no pause since the check, so that a spawn finds either all of the set or none.
    const doomed = join(this.#ports.scratch, randomUUID())
    renameSync(this.dir, doomed)
    const ahead = this.#ahead
    this.#ahead = undefined
    for (const tree of [await ahead, doomed]) if (tree) await removeTree(tree)
    return true
  }

  async #undoWrites(): Promise<void> {
    if (!existsSync(partsOf(this.dir).linked)) return
    const keepIn = join(this.#ports.layout.dependenciesDir, 'undone', randomUUID().slice(0, 8))
    const undone = await inThreads({ type: 'mend', dir: this.dir, keepIn })
    if (undone.length === 0) return
    const text =
      `A write to shared dependencies (${undone.slice(0, 5).join(', ')}) was undone in every ` +
      `colony. What was written is kept in ${keepIn}`
    this.#ports.log.warn(text)
    await Promise.allSettled(this.#users().map((id) => this.#ports.note(id, text)))
  }

  #users(): string[] {
    const { workspacesDir } = this.#ports.layout
    return readdirSync(partsOf(this.dir).users).filter((id) => existsSync(join(workspacesDir, id)))
  }

  #makeTree(withLinks: boolean): Promise<string> {
    return this.#inScratch(async (to) => {
      await inThreads({ type: 'plant', dir: this.dir, to, withLinks }, this.summary.files)
      return to
    })
  }

  async #canReflink(): Promise<boolean> {
    const { summary } = partsOf(this.dir)
    return copyFile(summary, `${summary}.reflink`, constants.COPYFILE_FICLONE_FORCE).then(
      () => true,
      () => false,
    )
  }

  async #inScratch<T>(work: (dir: string) => Promise<T>): Promise<T> {
    const dir = join(this.#ports.scratch, randomUUID())
    await mkdir(dir, { recursive: true })
    try {
      return await work(dir)
    } catch (error) {
      await removeTree(dir)
      throw error
    }
  }
}
