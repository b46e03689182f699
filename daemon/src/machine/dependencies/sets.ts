import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from 'pino'
import { removeTree, type Layout } from '../../shared/system/index.ts'
import { DependencySet, type SetPorts } from './set.ts'

/** All the sets of one home. Its locks are in memory, so a home has only one of these. */
export class DependencySets {
  /** What tools said their versions are, by a digest of all that could change the answer. */
  readonly versions = new Map<string, string>()
  readonly #sets = new Map<string, DependencySet>()
  readonly #dir: string
  readonly #ports: SetPorts

  constructor(layout: Layout, log: Logger, note: SetPorts['note']) {
    this.#dir = join(layout.dependenciesDir, 'sets')
    const scratch = join(layout.dependenciesDir, 'scratch')
    // What an earlier supervisor left half made.
    for (const name of namesIn(scratch)) {
      removeTree(join(scratch, name)).catch((err: unknown) => log.warn({ err }, 'scratch stays'))
    }
    this.#ports = { layout, scratch, log, note }
  }

  /** `gc` leaves the set alone for as long as `work` takes. */
  async using<T>(key: string, work: (set: DependencySet) => Promise<T>): Promise<T> {
    const set = this.#get(key)
    set.visitors++
    try {
      return await work(set)
    } finally {
      set.visitors--
    }
  }

  /** Undoes writes to the files that this workspace shares. It never rejects. */
  async mendFor(workspaceId: string): Promise<void> {
    for (const set of this.#all().filter((set) => set.hasUser(workspaceId))) {
      await set.mend().catch((err: unknown) => this.#ports.log.warn({ err }, 'set not checked'))
    }
  }

  find(key: string): DependencySet | undefined {
    return namesIn(this.#dir).includes(key) ? this.#get(key) : undefined
  }

  unused(): DependencySet[] {
    return this.#all().filter((set) => !set.isInUse)
  }

  #all(): DependencySet[] {
    return namesIn(this.#dir).map((key) => this.#get(key))
  }

  #get(key: string): DependencySet {
    const set = this.#sets.get(key) ?? new DependencySet(join(this.#dir, key), this.#ports)
    this.#sets.set(key, set)
    return set
  }
}

const namesIn = (dir: string): string[] => (existsSync(dir) ? readdirSync(dir) : [])
