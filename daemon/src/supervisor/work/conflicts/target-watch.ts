import { basename, dirname, join } from 'node:path'
import { ancestorsOf, Git, hiddenGitDir, userJj } from '../../../shared/git/index.ts'
import {
  OutOfWatches,
  type Environment,
  type Watch,
  type Watches,
} from '../../../shared/system/index.ts'
import type { ConflictPorts } from './ports.ts'

/** Follows a branch in the user's repository, which it only reads. */
export class TargetWatch {
  /** Set while there are no watches to be had. */
  isBlind = false
  readonly #repo: string
  readonly #branch: string
  readonly #environment: Environment
  readonly #watches: Watches
  #open: Watch[] = []

  constructor(repo: string, branch: string, { environment, watches }: ConflictPorts) {
    this.#repo = repo
    this.#branch = branch
    this.#environment = environment
    this.#watches = watches
  }

  /** The branch's commit, if there is such a branch. `onMove` hears of each change from now on. */
  async readTip(onMove: () => void): Promise<string | undefined> {
    const isJjOnly = hiddenGitDir(this.#repo) !== undefined
    const places = isJjOnly ? this.#jjPlaces() : await this.#gitPlaces()
    // Git deletes and makes the folders of refs as it goes, so the watches are set anew.
    this.close()
    this.isBlind = false
    try {
      for (const [folder, matters] of places) {
        const watch = this.#watches.open(folder, (name) => matters(name) && onMove())
        if (watch) this.#open.push(watch)
      }
    } catch (error) {
      if (!(error instanceof OutOfWatches)) throw error
      this.isBlind = true
    }
    if (isJjOnly) return this.#readBookmark()
    const question = ['show-ref', '--verify', '--hash', `refs/heads/${this.#branch}`]
    return Git.asUser(this.#environment, this.#repo).ask(question)
  }

  close(): void {
    for (const watch of this.#open) watch.close()
    this.#open = []
  }

  async #gitPlaces(): Promise<Place[]> {
    const question = ['rev-parse', '--path-format=absolute', '--git-common-dir']
    const gitDir = await Git.asUser(this.#environment, this.#repo).ask(question)
    if (gitDir === undefined) return []
    const ref = `refs/heads/${this.#branch}`
    return [...ancestorsOf(ref).slice(1), ref, 'packed-refs', 'reftable/tables.list'].map(
      (path) => {
        const wanted = Buffer.from(basename(path)).toString('latin1')
        return [join(gitDir, dirname(path)), (name) => name === wanted]
      },
    )
  }

  #jjPlaces(): Place[] {
    return [[join(this.#repo, '.jj/repo/op_heads/heads'), (name) => /^[0-9a-f]+$/.test(name)]]
  }

  async #readBookmark(): Promise<string | undefined> {
    const revision = `bookmarks(exact:${JSON.stringify(this.#branch)})`
    const jj = userJj(this.#environment, this.#repo)
    const { stdout } = await jj(['log', '--no-graph', '-n1', '-r', revision, '-T', 'commit_id'])
    return stdout || undefined
  }
}

/** A folder, and which names in it matter. */
type Place = [folder: string, matters: (name: string) => boolean]
