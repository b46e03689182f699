/**
 * Lets small writes that nobody waits for share a transaction. They ride along with the next write
 * of any kind, which keeps their order, or get one of their own after a moment.
 */
export class GroupCommit<Item> {
  readonly #flush: () => void
  readonly #delayMs: number
  #waiting: Item[] = []
  #timer: NodeJS.Timeout | undefined

  /** `flush` makes an empty write, which goes through `carry` like any other. */
  constructor(flush: () => void, delayMs: number) {
    this.#flush = flush
    this.#delayMs = delayMs
  }

  /** Throws while earlier items cannot be written. */
  add(item: Item): void {
    if (this.#waiting.length > 0 && !this.#timer) this.#flush()
    this.#waiting.push(item)
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined
      try {
        if (this.#waiting.length > 0) this.#flush()
      } catch {
        // The items stay, and the next write reports the cause to its caller.
      }
    }, this.#delayMs)
  }

  /** The items stop waiting only if `write` succeeds. */
  carry<T>(write: (items: readonly Item[]) => T): T {
    const result = write(this.#waiting)
    this.#waiting = []
    return result
  }
}
