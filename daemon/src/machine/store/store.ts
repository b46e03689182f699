import { existsSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import {
  appearsDuring,
  Git,
  hiddenGitDir,
  isolatedVariables,
  makeFolderOnce,
  readIfPresent,
  remove,
  toolFailure,
  writeAtomically,
} from '../../shared/git/index.ts'
import { runProgram } from '../../shared/native/index.ts'
import { requireTool, SerialQueue, type Environment } from '../../shared/system/index.ts'
import { placesOf } from './places.ts'

/** One project's commits: a bare clone in `git/`, and a jj repository on top of it in `jj/`. */
export class Store {
  readonly gitDir: string
  readonly lfsDir: string

  readonly #environment: Environment
  readonly #checkout: string
  readonly #jjDir: string
  /** jj and `git fetch` each want the store to themselves. It never waits for anything else. */
  readonly #writes = new SerialQueue()
  readonly #knownToJj = new Set<string>()

  constructor(environment: Environment, { store, checkout }: Workspace) {
    this.#environment = environment
    this.#checkout = checkout
    this.gitDir = join(store, 'git')
    this.lfsDir = join(this.gitDir, 'lfs')
    this.#jjDir = join(store, 'jj')
  }

  get git(): Git {
    return Git.isolated(this.#environment, this.gitDir)
  }

  /**
   * Makes the jj workspace, on `commit`, with no files. Its folder must not exist. From `onClaimed`
   * on, the store has the commit and files may be written while jj finishes.
   */
  async addWorkspace(workspace: Workspace, commit: string, onClaimed: () => void): Promise<void> {
    await this.#writes.run(async () => {
      if (!existsSync(this.#jjDir)) await this.#initialise()
      if (!this.#knownToJj.has(commit)) {
        await this.#fetch(commit)
        await this.#jj(this.#jjDir, ['git', 'import'])
        this.#knownToJj.add(commit)
      }
      await this.#register(workspace, commit, onClaimed)
    })
    // jj writes a relative path, which would break where the workspace is mounted.
    await writeFile(join(workspace.path, '.jj/repo'), join(this.#jjDir, '.jj/repo'))
  }

  /** Takes the workspace out of jj, and lets go of its base and checkpoints. */
  forget(workspace: Workspace): Promise<void> {
    return this.#writes.run(async () => {
      if (!existsSync(this.#jjDir)) return
      await this.#jj(this.#jjDir, ['workspace', 'forget', '--', workspace.id])
      await remove(dirname(join(this.gitDir, placesOf(workspace).baseRef)))
    })
  }

  /** Copies a commit from the user's repository. */
  fetch(commit: string): Promise<void> {
    return this.#writes.run(() => this.#fetch(commit))
  }

  /** Its ref is out of jj's sight, since the commit is no part of the project's history. */
  fetchSubmodule({ checkout }: Workspace, commit: string): Promise<void> {
    return this.#writes.run(() => this.#copy(checkout, commit, `refs/submodules/${commit}`))
  }

  /** Git reads `info/attributes` from no other place, so all the workspaces share it. */
  async setAttributes(attributes: Buffer): Promise<void> {
    const path = join(this.gitDir, 'info/attributes')
    if (attributes.length > 0 || existsSync(path)) await writeAtomically(path, attributes)
  }

  /** The commit that the workspace's changes are measured from. */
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
    this.#knownToJj.clear()
    await makeFolderOnce(this.gitDir, async (draft) => {
      const source = await this.#findRepository()
      // No hard links: git touches the objects that it reuses, and those would be the user's too.
      await Git.asUser(this.#environment, draft)
        .with({ GIT_DEFAULT_REF_FORMAT: 'files' })
        .bytes([
          ...['clone', '--quiet', '--bare', '--template=', '--no-hardlinks', '--dissociate'],
          ...['--no-reject-shallow', '--', source, draft],
        ])
      // With a HEAD that names no commit, jj's own default workspace stays empty.
      await writeFile(join(draft, 'HEAD'), 'ref: refs/heads/colony-store-has-no-head\n')
    })
    await makeFolderOnce(this.#jjDir, (draft) =>
      this.#jj(draft, ['git', 'init', '--git-repo', this.gitDir]),
    )
  }

  /** Given a linked worktree, `git clone` would not notice that its repository is shallow. */
  async #findRepository(): Promise<string> {
    if (existsSync(join(this.#checkout, '.git/objects'))) return this.#checkout
    const question = ['rev-parse', '--path-format=absolute', '--git-common-dir']
    return Git.asUser(this.#environment, this.#checkout).text(question)
  }

  #fetch(commit: string): Promise<void> {
    const source = hiddenGitDir(this.#checkout) ?? this.#checkout
    // A ref that never moves: when a branch is rewound, jj rebases the workspaces that were on it.
    return this.#copy(source, commit, `refs/remotes/checkout/${commit}`)
  }

  async #copy(source: string, commit: string, ref: string): Promise<void> {
    await remove(join(this.gitDir, 'shallow.lock'))
    await Git.asUser(this.#environment, this.gitDir)
      .with({ GIT_DIR: this.gitDir })
      .fetch(source, commit, ['--update-shallow'])
    await this.#writeRef(ref, commit)
  }

  async #register({ id, path }: Workspace, commit: string, onClaimed: () => void): Promise<void> {
    const add = () =>
      this.#jj(this.#jjDir, [
        ...['workspace', 'add', '--no-colocate', '--sparse-patterns=empty', `--name=${id}`],
        ...[`--revision=commit_id(${commit})`, '--', path],
      ])
    const added = add()
    // jj insists on an empty folder, and has seen that it is once it makes `.jj`.
    if (await appearsDuring(added, join(path, '.jj'))) {
      onClaimed()
      return added
    }
    await added.catch(async () => {
      // An attempt that was cut off may have taken the name.
      await remove(path)
      await this.#jj(this.#jjDir, ['workspace', 'forget', '--', id])
      await add()
    })
    onClaimed()
  }

  /** Not `git update-ref`, whose lock would outlast a SIGKILL. Each ref here has one writer. */
  #writeRef(name: string, commit: string): Promise<void> {
    return writeAtomically(join(this.gitDir, name), `${commit}\n`)
  }

  async #jj(cwd: string, args: string[]): Promise<void> {
    const argv = [requireTool('jj', this.#environment), ...args]
    const env = isolatedVariables(this.#environment)
    const { exitCode, stderr } = await runProgram(argv, { cwd, env })
    if (exitCode !== 0) throw toolFailure('jj', stderr || `It ended with the code ${exitCode}.`)
  }
}
