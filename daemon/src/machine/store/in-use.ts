import { EventEmitter, once } from 'node:events'
import { SerialQueue } from '../../shared/system/index.ts'

/** What is going on in one store that no ref or file shows. It ends with the process, as that does. */
export class InUse {
  /** Whoever deletes objects, or moves them into a pack, waits here. */
  readonly repacking = new SerialQueue()
  readonly #events = new EventEmitter<{ idle: [] }>().setMaxListeners(0)
  /** By workspace and purpose, newest last. */
  readonly #latest = new Map<string, string[][]>()
  readonly #untilMs = new Map<string, number>()
  #users = 0
  #alone: Promise<unknown> | undefined

  /** The objects that pruning must leave. */
  get ids(): string[] {
    this.#expire()
    return [...this.#latest.values(), ...this.#untilMs.keys()].flat(2)
  }

  /** Keeps these objects until `count` later sets have come for the same workspace and purpose. */
  keepLatest(workspaceId: string, purpose: string, ids: string[], count = 1): void {
    const key = `${workspaceId} ${purpose}`
    this.#latest.set(key, [...(this.#latest.get(key) ?? []), ids].slice(-count))
  }

  keepFor(lifetimeMs: number, ids: string[]): void {
    this.#expire()
    for (const id of ids)
      this.#untilMs.set(id, Math.max(this.#untilMs.get(id) ?? 0, Date.now() + lifetimeMs))
  }

  release(workspaceId: string): void {
    for (const key of this.#latest.keys())
      if (key.startsWith(`${workspaceId} `)) this.#latest.delete(key)
  }

  /** For work that may make an object, or rely on one, before anything leads to it. */
  async during<T>(work: () => Promise<T> | T): Promise<T> {
    while (this.#alone) await this.#alone
    this.#users++
    try {
      return await work()
    } finally {
      if (--this.#users === 0) this.#events.emit('idle')
    }
  }

  /** Runs `work` at a moment without such work. Its wait holds up nobody, so it cannot deadlock. */
  async alone<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    while (this.#users > 0 || this.#alone)
      await (this.#alone ?? once(this.#events, 'idle', { signal }))
    const result = work()
    this.#alone = Promise.allSettled([result]).then(() => (this.#alone = undefined))
    return result
  }

  #expire(): void {
    for (const [id, untilMs] of this.#untilMs) if (untilMs < Date.now()) this.#untilMs.delete(id)
  }
}
