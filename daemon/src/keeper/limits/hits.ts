import { EventEmitter, once } from 'node:events'
import type { LimitName } from '#proto'
import type { Hit } from '../../contracts/keeper/index.ts'
import type { Cgroup } from '../../shared/cgroups/index.ts'

/** When a colony last hit each of its limits. */
export class Hits {
  readonly #cgroup: Cgroup
  readonly #counts = new Map<LimitName, number>()
  readonly #changes = new EventEmitter().setMaxListeners(0)
  #latest: Hit[] = []
  #hasEnded = false

  constructor(cgroup: Cgroup) {
    this.#cgroup = cgroup
  }

  /** Reads the kernel's counters. The newest hit comes last. */
  look(): Hit[] {
    for (const [limit, count] of this.#cgroup.hitCounts()) {
      if (count <= (this.#counts.get(limit) ?? 0)) continue
      this.#counts.set(limit, count)
      // Being slowed down goes on all the time, and must not bury a kill.
      if (limit === 'cpus' && this.#latest.length > 0) continue
      const others = this.#latest.filter((hit) => hit.limit !== limit)
      this.#latest = [...others, { limit, at: new Date().toISOString() }]
      this.#changes.emit('change')
    }
    return this.#latest
  }

  /** Waits for hits later than `after`. Gives none once the sandbox has ended. */
  async next(after: string): Promise<Hit[]> {
    for (;;) {
      const hits = this.#latest.filter(({ at }) => at > after)
      if (hits.length > 0 || this.#hasEnded) return hits
      await once(this.#changes, 'change')
    }
  }

  end(): void {
    this.look()
    this.#hasEnded = true
    this.#changes.emit('change')
  }
}
