import { ColonyError } from '#proto/errors'
import { counted } from '#proto/wording'

const windowMs = 15 * 60_000

/** Counts the recent attempts of each address, or of each account. */
export class Attempts {
  readonly #most: number
  readonly #times = new Map<string, number[]>()

  constructor(most: number) {
    this.#most = most
  }

  requireRoom(key: string, nowMs: number): void {
    for (const [other, times] of this.#times) {
      const recent = times.filter((atMs) => atMs > nowMs - windowMs)
      if (recent.length > 0) this.#times.set(other, recent)
      else this.#times.delete(other)
    }
    const oldest = this.#times.get(key)?.at(-this.#most)
    if (oldest === undefined) return
    const retryAfterSeconds = Math.ceil((oldest + windowMs - nowMs) / 1000)
    throw new ColonyError('rate_limited', 'Too many attempts to sign in have failed.', {
      hint: `Try again in ${counted(Math.ceil(retryAfterSeconds / 60), 'minute')}, or ask an admin for a link.`,
      details: { retryAfterSeconds },
    })
  }

  /** An attempt counts from its start, or many at once would all get through. */
  count(key: string, nowMs: number): void {
    this.#times.set(key, [...(this.#times.get(key) ?? []), nowMs])
  }

  forgive(key: string): void {
    this.#times.get(key)?.pop()
  }
}
