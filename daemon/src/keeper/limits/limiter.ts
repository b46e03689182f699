import { randomBytes } from 'node:crypto'
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from 'pino'
import type { Limits } from '#proto'
import { amountsOf, Cgroup, removeCgroup } from '../../shared/cgroups/index.ts'
import { readOrEmpty } from '../../shared/system/index.ts'
import { Hits } from './hits.ts'

/** v1 announces no refused fork, so the counters are read. One timer serves all colonies. */
const lookEveryMs = 2000

/**
 * Holds the cgroups of the sandboxes that have limits. A sandbox's first process stays outside, so
 * neither a kill for memory nor a fork bomb can take the means to stop it.
 */
export class Limiter {
  /** A file for each cgroup names its folders, for the keeper after this one to clear away. */
  readonly #ledgerDir: string
  readonly #log: Logger
  readonly #byInitPid = new Map<number, { cgroup: Cgroup; hits: Hits }>()
  #timer: NodeJS.Timeout | undefined

  constructor(ledgerDir: string, log: Logger) {
    this.#ledgerDir = ledgerDir
    this.#log = log
  }

  async clearLeftovers(): Promise<void> {
    mkdirSync(this.#ledgerDir, { recursive: true })
    await Promise.all(readdirSync(this.#ledgerDir).map((name) => this.#remove(name)))
  }

  /** Throws unless these limits can be enforced. */
  async check(limits: Limits): Promise<void> {
    const name = `probe-${randomBytes(6).toString('hex')}`
    await this.#make(name, limits)
    await this.#remove(name)
  }

  /** Binds all that enters a sandbox from now on. What it gives lets go, once the sandbox has ended. */
  async bind(id: string, initPid: number, limits: Limits): Promise<() => Promise<void>> {
    if (amountsOf(limits).length === 0) return () => Promise.resolve()
    const cgroup = await this.#make(id, limits)
    const hits = new Hits(cgroup)
    this.#byInitPid.set(initPid, { cgroup, hits })
    this.#timer ??= setInterval(() => {
      for (const { hits } of this.#byInitPid.values()) hits.look()
    }, lookEveryMs)
    return () => {
      hits.end()
      this.#byInitPid.delete(initPid)
      if (this.#byInitPid.size === 0) {
        clearInterval(this.#timer)
        this.#timer = undefined
      }
      return this.#remove(id)
    }
  }

  of(initPid: number): { cgroup: Cgroup; hits: Hits } | undefined {
    return this.#byInitPid.get(initPid)
  }

  async #make(name: string, limits: Limits): Promise<Cgroup> {
    const cgroup = new Cgroup(name, limits)
    try {
      writeFileSync(join(this.#ledgerDir, name), cgroup.dirs.map((dir) => `${dir}\n`).join(''))
      cgroup.make()
      return cgroup
    } catch (error) {
      await this.#remove(name)
      throw error
    }
  }

  async #remove(name: string): Promise<void> {
    const entry = join(this.#ledgerDir, name)
    // A line that was cut short would name the cgroup of someone else.
    const dirs = readOrEmpty(entry)
      .split('\n')
      .filter((dir) => dir.endsWith(`/colony-${name}`))
    try {
      await Promise.all(dirs.map(removeCgroup))
      rmSync(entry, { force: true })
    } catch (error) {
      this.#log.warn({ err: error, dirs }, 'a cgroup stays until the keeper next starts')
    }
  }
}
