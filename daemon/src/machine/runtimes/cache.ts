import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { mkdir, mkdtemp, rename, symlink } from 'node:fs/promises'
import { join } from 'node:path'
import { removeTree, shortHash } from '../../shared/system/index.ts'

/** Folders that are made once and never change. Each appears by one rename: whole, or absent. */
export class Cache {
  readonly #dir: string
  readonly #draftsDir: string
  readonly #pending = new Map<string, Promise<string>>()

  constructor(dir: string) {
    this.#draftsDir = join(dir, '.drafts')
    try {
      rmSync(this.#draftsDir, { recursive: true, force: true })
    } catch {
      // The npm of a killed supervisor is still writing there. The next start gets it.
    }
    mkdirSync(dir, { recursive: true })
    // Colonies see it only where it really is.
    this.#dir = realpathSync(dir)
  }

  /** The paths of the folders whose names start with `prefix`. */
  list(prefix: string): string[] {
    const names = readdirSync(this.#dir).filter((name) => name.startsWith(prefix))
    return names.map((name) => join(this.#dir, name))
  }

  /** The path of the folder `name`. If it is missing, `make` builds it in a draft and says where. */
  async ensure(name: string, make: (draft: string) => Promise<string>): Promise<string> {
    const path = join(this.#dir, name)
    if (existsSync(path)) return path
    return this.once(path, async () => {
      await this.inDraft(async (draft) => rename(await make(draft), path))
      return path
    })
  }

  /** A folder for `PATH` that has just these commands. */
  link(programs: Record<string, string>): Promise<string> {
    return this.ensure(`bin-${shortHash(JSON.stringify(programs), 16)}`, async (draft) => {
      const bin = join(draft, 'bin')
      await mkdir(bin)
      for (const [name, path] of Object.entries(programs)) await symlink(path, join(bin, name))
      return bin
    })
  }

  /** Callers that come while the work for `key` is under way share its result. */
  once(key: string, work: () => Promise<string>): Promise<string> {
    const pending = this.#pending.get(key) ?? work().finally(() => this.#pending.delete(key))
    this.#pending.set(key, pending)
    return pending
  }

  async inDraft<Result>(work: (draft: string) => Promise<Result>): Promise<Result> {
    await mkdir(this.#draftsDir, { recursive: true })
    const draft = await mkdtemp(`${this.#draftsDir}/`)
    try {
      return await work(draft)
    } finally {
      await removeTree(draft)
    }
  }
}
