import { watch, type FSWatcher } from 'node:fs'
import { readOrEmpty } from './files.ts'

export class OutOfWatches extends Error {}

export interface Watch {
  close(): void
}

/** `isEntry` says that the name was made, deleted or renamed. Names have one character a byte. */
type Listener = (name: string, isEntry: boolean) => void

const sysctl = (name: string) => Number(readOrEmpty(`/proc/sys/${name}`)) || Infinity

/** Hands out inotify watches, up to half of the user's, since dev servers need the rest. */
export class Watches {
  readonly #overflowListeners = new Set<() => void>()
  readonly #onOverflow = () => this.#overflowListeners.forEach((listener) => listener())
  readonly #floodSize = sysctl('fs/inotify/max_queued_events') / 2
  #eventsInThisRound = 0
  #count = 0
  #budget = 0

  /** `listener` hears when events may have been lost. */
  onOverflow(listener: () => void): void {
    this.#overflowListeners.add(listener)
  }

  /** Undefined if the folder has gone or cannot be read. */
  open(folder: string | Buffer, listener: Listener): Watch | undefined {
    // The user may have raised the limit meanwhile.
    if (this.#count >= this.#budget) {
      const limits = ['fs/inotify/max_user_watches', 'user/max_inotify_watches'].map(sysctl)
      this.#budget = Math.floor(Math.min(...limits) / 2)
    }
    if (this.#count >= this.#budget) throw new OutOfWatches()
    const watcher = this.#watch(folder, listener)
    if (!watcher) return undefined
    this.#count++
    return {
      close: () => {
        this.#count--
        watcher.close()
      },
    }
  }

  #watch(folder: string | Buffer, listener: Listener): FSWatcher | undefined {
    try {
      return watch(folder, { encoding: 'latin1', persistent: false }, (event, name) => {
        this.#countEvent()
        listener(name ?? '', event === 'rename')
      }).on('error', this.#onOverflow)
    } catch (cause) {
      const { code = '' } = cause as NodeJS.ErrnoException
      if (['ENOSPC', 'EMFILE'].includes(code)) throw new OutOfWatches(code, { cause })
      if (['ENOENT', 'ENOTDIR', 'EACCES', 'ELOOP', 'ENAMETOOLONG'].includes(code)) return undefined
      throw cause
    }
  }

  /** Node hides it when the kernel drops events, but it reads a full queue in one round of its loop. */
  #countEvent(): void {
    if (this.#eventsInThisRound++ > 0) return
    setImmediate(() => {
      if (this.#eventsInThisRound >= this.#floodSize) this.#onOverflow()
      this.#eventsInThisRound = 0
    })
  }
}
