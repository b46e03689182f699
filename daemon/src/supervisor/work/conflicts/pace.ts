import { setTimeout as delay } from 'node:timers/promises'
import { SerialQueue } from '../../../shared/system/index.ts'

const maxAtOnce = 2
const calmMs = 1000
const maxPutOffMs = 4000
/** Work that takes longer is likely to be waiting for something, and no longer holds up the rest. */
const maxTurnMs = 2000
const maxWaitMs = 15_000

/** Keeps this work from crowding out spawns and agents. */
export class Pace {
  readonly #waiting: (() => void)[] = []
  readonly #firstLooks = new SerialQueue()
  #running = 0
  #lastSpawnMs = 0

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#running < maxAtOnce) this.#running++
    else await new Promise<void>((resolve) => this.#waiting.push(resolve))
    const result = Promise.try(work)
    await waitAtMost(maxTurnMs, result)
    const next = this.#waiting.shift()
    if (next) next()
    else this.#running--
    return result
  }

  /** Waits for a look at one colony, but not so long that a stuck one keeps the answer from all. */
  waitFor(look: Promise<unknown>): Promise<void> {
    return waitAtMost(maxWaitMs, look)
  }

  noteSpawn(): void {
    this.#lastSpawnMs = performance.now()
  }

  /** For a new colony's first look. These go one at a time, and let a run of spawns pass first. */
  whenCalm(work: () => Promise<void>): void {
    this.noteSpawn()
    const latestMs = performance.now() + maxPutOffMs
    const remainingMs = () => Math.min(this.#lastSpawnMs + calmMs, latestMs) - performance.now()
    void this.#firstLooks.run(async () => {
      while (remainingMs() > 0) await delay(remainingMs(), undefined, { ref: false })
      await waitAtMost(maxTurnMs, work())
    })
  }
}

function waitAtMost(timeoutMs: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, timeoutMs).unref()
    void Promise.allSettled([work]).then(() => {
      clearTimeout(timer)
      resolve()
    })
  })
}
