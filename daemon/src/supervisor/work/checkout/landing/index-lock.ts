import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { copyFile, stat, utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { ColonyError } from '#proto'
import { joinRecords, unlessMissing, type Git } from '../../../../shared/git/index.ts'
import { renameIfFree } from '../../../../shared/native/index.ts'
import { readOrEmpty } from '../../../../shared/system/index.ts'

/** By this a later supervisor knows the lock for one that a crash has left. */
const mark = 'Colony is landing a merge. If it has stopped, run: colony up\n'

/** The user's index during a landing, whose folder `dir` is in the same git directory. */
export class LandingIndex {
  readonly #path: string
  readonly #lock: string
  readonly #dir: string

  constructor(gitDir: string, dir: string) {
    this.#path = join(gitDir, 'index')
    this.#lock = `${this.#path}.lock`
    this.#dir = dir
  }

  get isLocked(): boolean {
    return readOrEmpty(this.#lock) === mark
  }

  get wasReplaced(): boolean {
    return existsSync(join(this.#dir, 'old-index')) && !existsSync(join(this.#dir, 'new-index'))
  }

  /** Editors take the index's lock for moments at a time, and a commit holds it throughout. */
  async waitUntilFree(timeoutMs: number): Promise<void> {
    const deadlineMs = Date.now() + timeoutMs
    while (existsSync(this.#lock)) {
      if (Date.now() > deadlineMs) {
        throw new ColonyError(
          'checkout_dirty',
          'Another git command is at work in your checkout.',
          {
            hint: `Let it finish, then try again. If none is running, delete ${this.#lock}`,
          },
        )
      }
      await setTimeout(50)
    }
  }

  async lock(timeoutMs: number): Promise<void> {
    const draft = join(this.#dir, 'lock')
    writeFileSync(draft, mark)
    while (!this.isLocked) {
      await this.waitUntilFree(timeoutMs)
      try {
        renameIfFree(Buffer.from(draft), Buffer.from(this.#lock))
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
      }
    }
  }

  unlock(): void {
    if (this.isLocked) rmSync(this.#lock)
  }

  /** Writes the next index beside the present one. `entries` are for `git update-index --index-info`. */
  async prepare(git: Git, entries: string[], outsideSparseCheckout: string[]): Promise<void> {
    const next = await this.#copy(git, 'new-index')
    await next.bytes(
      ['update-index', '-z', '--force-write-index', '--index-info'],
      joinRecords(entries),
    )
    if (outsideSparseCheckout.length > 0) {
      const paths = joinRecords(outsideSparseCheckout)
      await next.bytes(['update-index', '--skip-worktree', '-z', '--stdin'], paths)
    }
    await this.#copy(git, 'old-index')
  }

  replace(): void {
    renameSync(join(this.#dir, 'new-index'), this.#path)
  }

  restore(): void {
    if (this.wasReplaced) renameSync(join(this.#dir, 'old-index'), this.#path)
  }

  /** Tells the index the times and sizes of the new files, so that git need not read them again. */
  async refresh(git: Git): Promise<void> {
    const fresh = await this.#copy(git, 'fresh-index')
    await fresh.bytes(['update-index', '-q', '--ignore-submodules', '--refresh'])
    renameSync(join(this.#dir, 'fresh-index'), this.#path)
  }

  async #copy(git: Git, name: string): Promise<Git> {
    const copy = join(this.#dir, name)
    const stats = await unlessMissing(stat(this.#path))
    if (stats) {
      await copyFile(this.#path, copy)
      // By an index's own time, git knows which entries it cannot trust.
      await utimes(copy, stats.atime, new Date(Math.floor(stats.mtimeMs)))
    }
    return git.with({ GIT_INDEX_FILE: copy })
  }
}
