import type { FSWatcher } from 'node:fs'
import type { SpareSource } from '../../contracts/machine/index.ts'
import { inBackground } from '../../shared/native/index.ts'
import { SerialQueue } from '../../shared/system/index.ts'
import { readSource, watchSource, type WatchedSource } from './source.ts'
import { discard, makeSpare, type ReadySpare, type SparePorts } from './spare.ts'

/** A spawn's first commands, and a git command's further writes, come within this time. */
const quietMs = 150

/**
 * One project's spares. Only a spawn or a change of the source sets off a refill, so one that fails
 * does not loop, and an idle pool has no timer.
 */
export class Pool {
  readonly checkout: string
  readonly store: string
  readonly #ports: SparePorts
  readonly #work = new SerialQueue()
  readonly #closed = new AbortController()
  #source: WatchedSource | undefined
  #spares: ReadySpare[] = []
  #watchers: FSWatcher[] = []
  #spawnsUnderWay = 0
  #timer: NodeJS.Timeout | undefined

  constructor(checkout: string, ports: SparePorts) {
    this.checkout = checkout
    this.store = ports.workspaces.locate('', checkout).store
    this.#ports = ports
  }

  /** What a spawn from `from` would read, if that is known. It does not rely on the watchers. */
  sourceFor(from = 'HEAD'): WatchedSource | undefined {
    const source = this.#source
    const isWanted = from === 'HEAD' || from === source?.origin.branch
    return isWanted && source?.isCurrent() ? source : undefined
  }

  /** The caller either makes a colony of the spare or hands it to `dispose`. */
  take({ serial }: SpareSource): ReadySpare | undefined {
    return serial === this.#source?.serial ? this.#spares.shift() : undefined
  }

  dispose(spare: ReadySpare): void {
    void this.#enqueue(() => this.#discard(spare))
    this.#refillSoon()
  }

  yieldToSpawn(): Disposable {
    this.#spawnsUnderWay++
    return {
      [Symbol.dispose]: () => {
        this.#spawnsUnderWay--
        this.#refillSoon()
      },
    }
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
      const source = this.#source
      if (!source?.isCurrent())
        await this.#rebase(await readSource(this.checkout, this.#ports.environment))
      else if (this.#spares.length >= source.config.pool.size) return
      else this.#keep(await makeSpare(source, signal, this.#ports))
    }
  }

  #keep(spare: ReadySpare): void {
    this.#spares.push(spare)
    void spare.ended.then(() => {
      if (!this.#spares.includes(spare)) return
      this.#spares = this.#spares.filter((other) => other !== spare)
      void this.#enqueue(() => this.#discard(spare))
    })
  }

  async #rebase(source: WatchedSource | undefined): Promise<void> {
    const stale = this.#spares.splice(0)
    for (const watcher of this.#watchers) watcher.close()
    this.#source = source
    this.#watchers = source?.config.pool.size ? watchSource(source, () => this.#refillSoon()) : []
    await Promise.all(stale.map((spare) => this.#discard(spare)))
  }

  #discard({ colony }: ReadySpare): Promise<void> {
    return discard(colony.workspace, this.#ports)
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    return inBackground(() => this.#work.run(work)).catch((error: unknown) => {
      if (this.#closed.signal.aborted) return
      this.#ports.log.warn({ err: error, checkout: this.checkout }, 'the pool was not refilled')
    })
  }
}
