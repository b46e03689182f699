const keepMs = 60_000

/** Remembers the last few answers to questions that always get the same one, while they are in use. */
export class Recent<Value> {
  readonly #size: number
  readonly #answers = new Map<string, Promise<Value>>()
  readonly #expiry = setTimeout(() => this.#answers.clear(), keepMs).unref()

  constructor(size: number) {
    this.#size = size
  }

  get(key: string, workOut: () => Promise<Value>): Promise<Value> {
    const answer = this.#answers.get(key) ?? workOut()
    answer.catch(() => this.#answers.delete(key))
    this.#answers.delete(key)
    this.#answers.set(key, answer)
    for (const old of [...this.#answers.keys()].slice(0, -this.#size)) this.#answers.delete(old)
    this.#expiry.refresh()
    return answer
  }
}
