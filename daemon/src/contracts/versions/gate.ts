import { EventEmitter, once } from 'node:events'

/** Longer than a colony takes to stop. A process that hangs can still be replaced. */
const drainTimeoutMs = 15_000

/** Holds a client's calls back while the process that answers them is replaced. */
export class CallGate {
  readonly #events = new EventEmitter<{ open: []; drained: [] }>().setMaxListeners(0)
  #isClosed = false
  #callsUnderWay = 0

  /** Makes a call once the gate is open. Closing the gate waits for its answer. */
  async pass<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    while (this.#isClosed) await this.opened(signal)
    this.#callsUnderWay++
    try {
      return await call()
    } finally {
      if (--this.#callsUnderWay === 0) this.#events.emit('drained')
    }
  }

  /** For a call that may never be answered, and that closing the gate does not wait for. */
  async opened(signal?: AbortSignal): Promise<void> {
    while (this.#isClosed) await once(this.#events, 'open', { signal })
  }

  /** Runs `work` once the calls under way are answered. Later calls wait until it ends. */
  async whileClosed<T>(work: () => Promise<T>): Promise<T> {
    while (this.#isClosed) await this.opened()
    this.#isClosed = true
    try {
      if (this.#callsUnderWay > 0) {
        const signal = AbortSignal.timeout(drainTimeoutMs)
        await once(this.#events, 'drained', { signal }).catch(() => undefined)
      }
      return await work()
    } finally {
      this.#isClosed = false
      this.#events.emit('open')
    }
  }
}
