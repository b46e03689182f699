import { basename, dirname } from 'node:path'
import { Git } from '../../shared/git/index.ts'
import {
  OutOfWatches,
  SerialQueue,
  type Environment,
  type Watch,
  type Watches,
} from '../../shared/system/index.ts'
import type { Store } from '../store/index.ts'
import { copyHistory } from './history.ts'
import { readUserRefs, type UserRefs } from './user-refs.ts'

/** A git command's further writes come within this time. */
const quietMs = 50
/** How often to look while there are no inotify watches to be had. */
const blindMs = 5000

/** One project's refs, as last read. It watches them for as long as somebody listens. */
export class ProjectRefs {
  readonly #store: Store
  readonly #checkout: string
  readonly #environment: Environment
  readonly #watches: Watches
  readonly #listeners = new Set<() => void>()
  readonly #readings = new SerialQueue()
  readonly #copies = new SerialQueue()
  #last: UserRefs | undefined
  #copied: UserRefs | undefined
  #open: Watch[] = []
  #timer: NodeJS.Timeout | undefined

  constructor(
    store: Store,
    checkout: string,
    ports: { environment: Environment; watches: Watches },
  ) {
    this.#store = store
    this.#checkout = checkout
    this.#environment = ports.environment
    this.#watches = ports.watches
  }

  /** The user's refs as they are now. It does not rely on the watches, and the store need not exist. */
  read(): Promise<UserRefs> {
    return this.#readings.run(async () => {
      if (this.#last?.isCurrent()) return this.#last
      this.#last = await readUserRefs(this.#environment, this.#checkout, this.#last)
      this.#watch()
      this.tellSoon()
      return this.#last
    })
  }

  /** The same, once the store has all that they lead to. */
  provide(): Promise<UserRefs> {
    return this.#copies.run(async () => {
      const user = await this.read()
      const copy = () =>
        copyHistory(this.#store, Git.asUser(this.#environment, this.#checkout), user)
      if (user !== this.#copied) await this.#store.inUse.during(copy)
      return (this.#copied = user)
    })
  }

  /** `listener` hears that the refs may have changed. */
  listen(listener: () => void): Watch {
    if (this.#listeners.add(listener).size === 1) this.#watch()
    return {
      close: () => {
        this.#listeners.delete(listener)
        if (this.#listeners.size === 0) this.#watch()
      },
    }
  }

  tellSoon(delayMs = quietMs): void {
    if (this.#listeners.size === 0) return
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      if (this.#open.length === 0) this.#watch()
      for (const listener of this.#listeners) listener()
    }, delayMs).unref()
  }

  /** Git makes and deletes the folders of refs as it goes, so the watches are set anew. */
  #watch(): void {
    for (const watch of this.#open.splice(0)) watch.close()
    if (!this.#last || this.#listeners.size === 0) return
    const { folders, files } = this.#last.sources
    const open = (folder: string, matters: (name: string) => boolean) => {
      const watch = this.#watches.open(folder, (name) => matters(name) && this.tellSoon())
      if (watch) this.#open.push(watch)
    }
    try {
      for (const folder of folders) open(folder, () => true)
      for (const [folder, paths] of Map.groupBy(files, dirname))
        open(folder, (name) => paths.some((path) => basename(path) === name))
      if (this.#open.length > 0 && !this.#last.isCurrent()) this.tellSoon()
    } catch (error) {
      if (!(error instanceof OutOfWatches)) throw error
      for (const watch of this.#open.splice(0)) watch.close()
      this.tellSoon(blindMs)
    }
  }
}
