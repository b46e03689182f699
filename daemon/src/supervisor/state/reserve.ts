import { randomBytes } from 'node:crypto'
import { statfsSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { ColonyError } from '#proto/errors'

const reserveBytes = 4 * 1024 * 1024
/** Whatever filled the disk may take what we free, so it gets only a little at a time. */
const sliceBytes = 128 * 1024

/** Space that is kept for a full disk, on which stopping and removing colonies must still work. */
export class Reserve {
  readonly #path: string
  #heldBytes: number

  constructor(path: string) {
    this.#path = path
    this.#heldBytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0
  }

  /** Runs `write`, and again with some of the reserve given up if the disk is full. */
  cover<T>(write: () => T): T {
    try {
      const result = write()
      if (this.#heldBytes < reserveBytes && this.#freeBytes() > 4 * reserveBytes) this.#take()
      return result
    } catch (error) {
      // SQLite calls some of its failures on a full disk I/O errors.
      if (this.#freeBytes() > reserveBytes / 4) throw error
      if (this.#heldBytes === 0) throw ColonyError.from(new Error('ENOSPC', { cause: error }))
      this.#heldBytes = Math.max(0, this.#heldBytes - sliceBytes)
      truncateSync(this.#path, this.#heldBytes)
      return this.cover(write)
    }
  }

  #take(): void {
    try {
      // Zeros would take no room on a file system that compresses.
      writeFileSync(this.#path, randomBytes(reserveBytes))
      this.#heldBytes = reserveBytes
    } catch {
      // The disk has filled meanwhile. The write that this follows is stored all the same.
    }
  }

  #freeBytes(): number {
    const { bavail, bsize } = statfsSync(dirname(this.#path))
    return bavail * bsize
  }
}
