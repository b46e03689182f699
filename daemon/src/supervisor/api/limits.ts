import { ColonyError } from '#proto/errors'
import { ownerName, type Caller } from '../access/index.ts'

/** docs/teams.md states these. */
export const limits = {
  bodyBytes: 1024 * 1024,
  frameBytes: 1024 * 1024,
  /** On each listener. One more is closed at once. */
  connections: 2000,
  callsOfOneUser: 200,
  /** To send a request, or a stream's first message. */
  timeoutMs: 30_000,
}

/** Keeps one user from taking every connection. The owner has to get through whatever happens. */
export class OpenCalls {
  readonly #counts = new Map<string, number>()

  /** Gives the way to say that the call has ended. */
  admit({ name }: Caller): () => void {
    const count = (step: number) => this.#counts.set(name, (this.#counts.get(name) ?? 0) + step)
    if (name !== ownerName && this.#counts.get(name) === limits.callsOfOneUser) {
      throw new ColonyError(
        'rate_limited',
        `${name} has ${limits.callsOfOneUser} requests and streams open.`,
        {
          hint: 'Close some, then try again.',
          details: { retryAfterSeconds: 1 },
        },
      )
    }
    count(1)
    return () => void count(-1)
  }
}
