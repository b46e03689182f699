import { join } from 'node:path'
import { writeAtomically } from '../../shared/git/index.ts'
import { readOrEmpty, SerialQueue } from '../../shared/system/index.ts'

/**
 * The stores whose checkout has moved. A store is named after the checkout's first path, and keeps that
 * name, since each of its workspaces refers to it.
 */
export class AdoptedStores {
  readonly #file: string
  readonly #writes = new SerialQueue()
  /** Checkouts by store, oldest first. */
  readonly #checkouts: Map<string, string>

  constructor(home: string) {
    this.#file = join(home, 'adopted.json')
    this.#checkouts = new Map(JSON.parse(readOrEmpty(this.#file) || '[]') as [string, string][])
  }

  checkoutOf(store: string): string | undefined {
    return this.#checkouts.get(store)
  }

  storeOf(checkout: string): string | undefined {
    return [...this.#checkouts].findLast(([, adopted]) => adopted === checkout)?.[0]
  }

  add(store: string, checkout: string): Promise<void> {
    return this.#writes.run(async () => {
      const others = [...this.#checkouts].filter(([one]) => one !== store)
      await writeAtomically(this.#file, JSON.stringify([...others, [store, checkout]]))
      this.#checkouts.delete(store)
      this.#checkouts.set(store, checkout)
    })
  }
}
