import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { ColonyError } from '#proto'
import { bytePath } from '../../shared/git/index.ts'
import { formatPackedRefs, isSymbolic, parsePackedRefs } from './rules/ref-list.ts'

/** Our locks are links to this name, which tells one that a kill has left from one of git's. */
const lockOwner = 'held-by-colony'

/**
 * A colony's `.git`, which the agent may be using. It is read and written as files, under git's own
 * locks, and never through a link. Every call is synchronous, so a lock is held only for a moment.
 * Paths and contents have one character a byte.
 */
export class GitFolder {
  readonly path: string

  constructor(root: string) {
    this.path = join(root, '.git')
  }

  /** False if the agent has deleted it, replaced it with a link, or changed how it stores refs. */
  get isUsable(): boolean {
    return this.#isFolder('refs') && !this.stat('reftable')
  }

  stat(name: string): fs.Stats | undefined {
    if (name !== '.' && !this.#isFolder(dirname(name))) return undefined
    return fs.lstatSync(this.#at(name), { throwIfNoEntry: false })
  }

  read(name: string): string | undefined {
    if (!this.stat(name)?.isFile()) return undefined
    const { O_NOFOLLOW, O_NONBLOCK } = fs.constants
    const file = fs.openSync(this.#at(name), O_NOFOLLOW | O_NONBLOCK)
    try {
      return fs.readFileSync(file, 'latin1')
    } finally {
      fs.closeSync(file)
    }
  }

  list(folder: string): fs.Dirent[] {
    if (!this.#isFolder(folder)) return []
    return fs.readdirSync(this.#at(folder), { withFileTypes: true, encoding: 'latin1' })
  }

  /** Replaces or deletes the file, unless it no longer holds `expected`. */
  swap(name: string, expected: string | undefined, content: string | undefined): void {
    if (content === expected) return
    this.locked([name], () => {
      if (this.read(name) !== expected) throw busy(name)
      if (content === undefined) this.remove(name)
      else this.write(name, content)
    })
  }

  write(name: string, content: string): void {
    this.#makeFolder(dirname(name))
    const draft = this.#at(`${name}.draft.lock`)
    fs.rmSync(draft, { force: true })
    fs.writeFileSync(draft, content, { encoding: 'latin1', flag: 'wx' })
    if (this.stat(name)?.isDirectory()) this.#removeEmptyFolder(name)
    fs.renameSync(draft, this.#at(name))
  }

  remove(name: string): void {
    if (this.stat(name)?.isFile()) fs.unlinkSync(this.#at(name))
  }

  /** Throws `wrong_state` if git holds one of the locks. */
  locked<T>(names: string[], work: () => T): T {
    using locks = new DisposableStack()
    for (const name of names) {
      const lock = `${name}.lock`
      this.#makeFolder(dirname(name))
      if (!this.stat(lock)?.isSymbolicLink()) this.#lock(lock)
      locks.defer(() => fs.rmSync(this.#at(lock), { force: true }))
    }
    return work()
  }

  looseRefs(folder = 'refs', refs = new Map<string, string>()): Map<string, string> {
    for (const entry of this.list(folder)) {
      const name = `${folder}/${entry.name}`
      if (entry.isDirectory()) this.looseRefs(name, refs)
      const value = name.endsWith('.lock') ? undefined : this.read(name)?.trimEnd()
      if (value) refs.set(name, value)
    }
    return refs
  }

  /** Sets or deletes refs, provided that each is still as in `before`. */
  changeRefs(changes: Map<string, string | undefined>, before: StoredRefs): void {
    const files = [...changes].filter(
      ([name, to]) => before.loose.has(name) || isSymbolic(to ?? ''),
    )
    this.locked(['packed-refs', ...files.map(([name]) => name)], () => {
      const hasMoved = ([name]: [string, unknown]) =>
        this.read(name)?.trimEnd() !== before.loose.get(name)
      if ((this.read('packed-refs') ?? '') !== before.packed || files.some(hasMoved))
        throw busy('packed-refs')
      const packed = parsePackedRefs(before.packed)
      for (const [name, to] of changes) {
        if (to !== undefined) packed.set(name, to)
        else if (packed.delete(name) || before.loose.has(name)) this.remove(`logs/${name}`)
      }
      this.write('packed-refs', formatPackedRefs(packed))
      for (const [name, to] of files) {
        if (to !== undefined && isSymbolic(to)) this.write(name, `${to}\n`)
        else this.remove(name)
      }
    })
  }

  /** Loose refs come first: `git pack-refs` deletes one only after it has packed it. */
  storedRefs(): StoredRefs {
    return { loose: this.looseRefs(), packed: this.read('packed-refs') ?? '' }
  }

  /** The files that say which branch a worktree is on, or returns to after a rebase or a bisect. */
  branchPointers(): { file: string; ref: string; text: string }[] {
    const worktrees = ['.', ...this.list('worktrees').map(({ name }) => `worktrees/${name}`)]
    const names = ['HEAD', 'rebase-merge/head-name', 'rebase-apply/head-name', 'BISECT_START']
    return worktrees
      .flatMap((worktree) => names.map((name) => join(worktree, name)))
      .flatMap((file) => {
        const text = this.read(file)
        if (text === undefined) return []
        return {
          file,
          text,
          ref: text.trimEnd().replace(/^(ref: )?(refs\/heads\/)?/, 'refs/heads/'),
        }
      })
  }

  #lock(lock: string): void {
    try {
      fs.symlinkSync(lockOwner, this.#at(lock))
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? busy(lock) : error
    }
  }

  #isFolder(name: string): boolean {
    return this.stat(name)?.isDirectory() ?? false
  }

  #makeFolder(name: string): void {
    if (this.#isFolder(name)) return
    if (name !== '.') this.#makeFolder(dirname(name))
    fs.mkdirSync(this.#at(name))
  }

  #removeEmptyFolder(folder: string): void {
    for (const { name } of this.list(folder)) this.#removeEmptyFolder(`${folder}/${name}`)
    fs.rmdirSync(this.#at(folder))
  }

  #at(name: string): Buffer {
    return bytePath(dirname(this.path), join('.git', name))
  }
}

export interface StoredRefs {
  loose: Map<string, string>
  /** The text of `packed-refs`. */
  packed: string
}

function busy(name: string): ColonyError {
  return new ColonyError('wrong_state', `Git is writing .git/${name} in the colony.`, {
    hint: 'Try again when it has finished. If no git runs there, delete the .lock file.',
  })
}
