import type { FSWatcher } from 'node:fs'
import { inBackground } from '../../shared/native/index.ts'
import { SerialQueue } from '../../shared/system/index.ts'
import type { Context } from '../../supervisor/colonies/index.ts'
import { readBasis, watchBasis, type Basis } from './source.ts'
import { discard, makeSpare, type Spare } from './spare.ts'

/** A spawn's first commands, and a git command's further writes, come within this time. */
const quietMs = 150

/**
 * One project's spares. Only a spawn or a change of the basis sets off a refill, so one that fails
 * does not loop, and an idle pool has no timer.
 */
export class Pool {
  readonly checkout: string
  readonly store: string
  readonly #context: Context
  readonly #work = new SerialQueue()
  readonly #closed = new AbortController()
  #basis: Basis | undefined
  #spares: Spare[] = []
  #watchers: FSWatcher[] = []
  #spawnsUnderWay = 0
  #timer: NodeJS.Timeout | undefined

  constructor(checkout: string, context: Context) {
    this.checkout = checkout
    this.store = context.workspaces.locate('', checkout).store
    this.#context = context
  }

  /** What a spawn from `from` would read, if that is known. It does not rely on the watchers. */
  basisFor(from = 'HEAD'): Basis | undefined {
    const basis = this.#basis
    const isWanted = from === 'HEAD' || from === basis?.origin.branch
    return isWanted && basis?.isCurrent() ? basis : undefined
  }

  /** The caller either makes a colony of the spare or hands it to `dispose`. */
  take(basis: Basis): Spare | undefined {
    return basis === this.#basis ? this.#spares.shift() : undefined
  }

  dispose(spare: Spare): void {
    void this.#enqueue(() => discard(spare))
    this.#refillSoon()
  }

  async yieldTo(spawn: Promise<void>): Promise<void> {
    this.#spawnsUnderWay++
    await spawn.finally(() => {
      this.#spawnsUnderWay--
      this.#refillSoon()
    })
  }

  close(): Promise<void> {
    this.#closed.abort()
    clearTimeout(this.#timer)
    return this.#enqueue(() => this.#rebase(undefined))
  }

  #refillSoon(): void {
    if (this.#closed.signal.aborted) return
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#timer = undefined
      void this.#enqueue(() => this.#refill())
    }, quietMs)
  }

  async #refill(): Promise<void> {
    const { signal } = this.#closed
    // Whatever ends this early asks for another refill when it is over.
    while (!signal.aborted && this.#spawnsUnderWay === 0 && !this.#timer) {
      const basis = this.#basis
      if (!basis?.isCurrent()) await this.#rebase(await readBasis(this.checkout, this.#context))
      else if (this.#spares.length >= basis.config.pool.size) return
      else this.#keep(await makeSpare(basis, this.#context, signal))
    }
  }

  #keep(spare: Spare): void {
    this.#spares.push(spare)
    void spare.ended.then(() => {
      if (!this.#spares.includes(spare)) return
      this.#spares = this.#spares.filter((other) => other !== spare)
      void this.#enqueue(() => discard(spare))
    })
  }

  async #rebase(basis: Basis | undefined): Promise<void> {
    const stale = this.#spares.splice(0)
    for (const watcher of this.#watchers) watcher.close()
    this.#basis = basis
    this.#watchers = basis?.config.pool.size ? watchBasis(basis, () => this.#refillSoon()) : []
    await Promise.all(stale.map(discard))
  }

  #enqueue(job: () => Promise<void>): Promise<void> {
    return inBackground(() => this.#work.run(job)).catch((error: unknown) => {
      if (this.#closed.signal.aborted) return
      this.#context.log.warn({ err: error, checkout: this.checkout }, 'the pool was not refilled')
    })
  }
}
