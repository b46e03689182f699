/** Runs work one piece at a time, in order. A failure does not stop the next piece. */
export class SerialQueue {
  #tail: Promise<unknown> = Promise.resolve()

  run<T>(work: () => Promise<T> | T): Promise<T> {
    const result = this.#tail.then(work)
    this.#tail = result.catch(() => undefined)
    return result
  }
}

/** A `SerialQueue` for each key, which lasts while it has work. */
export class KeyedQueue {
  readonly #queues = new Map<string, { queue: SerialQueue; users: number }>()

  async run<T>(key: string, work: () => Promise<T> | T): Promise<T> {
    const entry = this.#queues.get(key) ?? { queue: new SerialQueue(), users: 0 }
    this.#queues.set(key, entry)
    entry.users++
    try {
      return await entry.queue.run(work)
    } finally {
      if (--entry.users === 0) this.#queues.delete(key)
    }
  }
}
