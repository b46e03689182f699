import { existsSync, statSync } from 'node:fs'
import { readdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import {
  Git,
  hiddenGitDir,
  makeFolderOnce,
  readIfPresent,
  remove,
  writeAtomically,
} from '../../shared/git/index.ts'
import { SerialQueue, type Environment } from '../../shared/system/index.ts'
import { InUse } from './in-use.ts'
import { placesOf } from './places.ts'

const maxFetchedRefs = 32

/** One project's commits, in a bare clone. */
export class Store {
  readonly gitDir: string
  readonly lfsDir: string
  readonly inUse: InUse

  readonly #environment: Environment
  readonly #checkout: string
  /** `git fetch` wants the store to itself. It never waits for anything else. */
  readonly #writes = new SerialQueue()

  constructor(environment: Environment, { store, checkout }: Workspace, inUse = new InUse()) {
    this.inUse = inUse
    this.#environment = environment
    this.#checkout = checkout
    this.gitDir = join(store, 'git')
    this.lfsDir = join(this.gitDir, 'lfs')
  }

  get git(): Git {
    return Git.isolated(this.#environment, this.gitDir)
  }

  /** Makes the store if there is none, and sees to it that it has the commit to start from. */
  prepare(commit: string): Promise<void> {
    return this.#writes.run(async () => {
      if (!existsSync(this.gitDir)) await this.#initialise()
      if (!existsSync(join(this.gitDir, fetchedRef(commit)))) await this.#fetch(commit)
    })
  }

  /** Lets go of the workspace's base and checkpoints. */
  forget(workspace: Workspace): Promise<void> {
    this.inUse.release(workspace.id)
    return this.#writes.run(() => remove(dirname(join(this.gitDir, placesOf(workspace).baseRef))))
  }

  /** For work that writes the store's `shallow` file, as a fetch does. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.#writes.run(work)
  }

  /** Copies a commit from the user's repository. */
  fetch(commit: string): Promise<void> {
    return this.#writes.run(() => this.#fetch(commit))
  }

  /** Gives a shallow store all the history of these commits that the user has. False for any other. */
  deepen(commits: string[]): Promise<boolean> {
    return this.#writes.run(async () => {
      if (!existsSync(join(this.gitDir, 'shallow'))) return false
      const git = Git.asUser(this.#environment, this.gitDir).with({ GIT_DIR: this.gitDir })
      const source = hiddenGitDir(this.#checkout) ?? this.#checkout
      // A commit that the user lacks, or a store that is whole by then, is no failure.
      for (const commit of commits)
        await git.fetch(source, commit, ['--unshallow']).catch(() => undefined)
      return true
    })
  }

  /** Its ref stands apart, since the commit is no part of the project's history. */
  fetchSubmodule({ checkout }: Workspace, commit: string): Promise<void> {
    return this.#writes.run(() => this.#copy(checkout, commit, `refs/submodules/${commit}`))
  }

  /** Git reads `info/attributes` from no other place, so all the workspaces share it. */
  async setAttributes(attributes: Buffer): Promise<void> {
    const path = join(this.gitDir, 'info/attributes')
    if (attributes.length > 0 || existsSync(path)) await writeAtomically(path, attributes)
  }

  /** The commit that the workspace's HEAD was on at the last look. */
  async baseOf(workspace: Workspace): Promise<string> {
    const { baseRef } = placesOf(workspace)
    const loose = await readIfPresent(join(this.gitDir, baseRef))
    return loose?.toString().trim() ?? this.git.text(['rev-parse', '--verify', baseRef])
  }

  setBase(workspace: Workspace, commit: string): Promise<void> {
    return this.#writeRef(placesOf(workspace).baseRef, commit)
  }

  keepTaskCommit(workspace: Workspace, commit: string): Promise<void> {
    return this.#writeRef(placesOf(workspace).taskRef, commit)
  }

  keepCheckpoint(workspace: Workspace, id: string, commit: string): Promise<void> {
    return this.#writeRef(`${placesOf(workspace).checkpointRefs}/${id}`, commit)
  }

  async #initialise(): Promise<void> {
    await makeFolderOnce(this.gitDir, async (draft) => {
      const source = await this.#findRepository()
      // No hard links: git touches the objects that it reuses, and those would be the user's too.
      await Git.asUser(this.#environment, draft)
        .with({ GIT_DEFAULT_REF_FORMAT: 'files' })
        .bytes([
          ...['clone', '--quiet', '--bare', '--template=', '--no-hardlinks', '--dissociate'],
          // All the objects come along anyway. Thousands of refs would slow each later fetch.
          ...['--single-branch', '--no-tags', '--no-reject-shallow', '--', source, draft],
        ])
      // A HEAD that names no commit keeps none alive.
      await writeFile(join(draft, 'HEAD'), 'ref: refs/heads/colony-store-has-no-head\n')
    })
  }

  /** Given a linked worktree, `git clone` would not notice that its repository is shallow. */
  async #findRepository(): Promise<string> {
    if (existsSync(join(this.#checkout, '.git/objects'))) return this.#checkout
    const question = ['rev-parse', '--path-format=absolute', '--git-common-dir']
    return Git.asUser(this.#environment, this.#checkout).text(question)
  }

  async #fetch(commit: string): Promise<void> {
    const source = hiddenGitDir(this.#checkout) ?? this.#checkout
    await this.#copy(source, commit, fetchedRef(commit))
    await dropOldRefs(join(this.gitDir, fetchedRef('')))
  }

  async #copy(source: string, commit: string, ref: string): Promise<void> {
    await remove(join(this.gitDir, 'shallow.lock'))
    await Git.asUser(this.#environment, this.gitDir)
      .with({ GIT_DIR: this.gitDir })
      .fetch(source, commit, ['--update-shallow'])
    await this.#writeRef(ref, commit)
  }

  /** Not `git update-ref`, whose lock would outlast a SIGKILL. Each ref here has one writer. */
  #writeRef(name: string, commit: string): Promise<void> {
    return writeAtomically(join(this.gitDir, name), `${commit}\n`)
  }
}

const fetchedRef = (commit: string) => `refs/remotes/checkout/${commit}`

/** These refs only make the next fetch short. Whoever needs a commit for longer has another. */
async function dropOldRefs(dir: string): Promise<void> {
  const paths = (await readdir(dir)).map((name) => join(dir, name))
  if (paths.length <= maxFetchedRefs) return
  const times = new Map(paths.map((path) => [path, statSync(path).mtimeMs]))
  paths.sort((one, other) => (times.get(other) ?? 0) - (times.get(one) ?? 0))
  await Promise.all(paths.slice(maxFetchedRefs / 2).map(remove))
}
