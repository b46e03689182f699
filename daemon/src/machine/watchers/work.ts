import { lstat } from 'node:fs/promises'
import { join } from 'node:path'
import type { Work, Workspace, WorkWatch } from '../../contracts/machine/index.ts'
import { countsOf } from '../../shared/git/index.ts'
import type { Watches } from '../../shared/system/index.ts'
import { describeChanges } from '../diffs/index.ts'
import { readHead } from '../line/index.ts'
import { packWhenDue } from '../pruning/index.ts'
import { readFootprint, stageOf } from '../store/index.ts'
import type { Workspaces } from '../workspaces/index.ts'
import { WorkspaceWatch } from './workspace-watch.ts'

/** Takes a snapshot whenever the workspace may have changed, and works out what it changes. */
export class WorkTracker implements WorkWatch {
  readonly #workspaces: Workspaces
  readonly #workspace: Workspace
  readonly #watch: WorkspaceWatch
  #work: Work | undefined
  #gitState: string | undefined
  #packed: Promise<void> | undefined
  /** A snapshot is due, whatever the watches have heard. */
  #isDue = false

  constructor(
    workspaces: Workspaces,
    workspace: Workspace,
    watches: Watches,
    onChange: (isUrgent: boolean) => void,
  ) {
    this.#workspaces = workspaces
    this.#workspace = workspace
    this.#watch = new WorkspaceWatch(workspaces.storeOf(workspace), workspace, watches, onChange)
  }

  get isBlind(): boolean {
    return this.#watch.isBlind
  }

  async hasNews(): Promise<boolean> {
    if (stageOf(this.#workspace) !== 'live') return false
    // A commit, a switch and `git add --force` need change no file.
    const { path } = this.#workspace
    const writtenMs = (await lstat(join(path, '.git/index')).catch(() => undefined))?.mtimeMs
    const gitState = JSON.stringify([
      writtenMs,
      await Promise.try(readHead, path).catch(() => null),
    ])
    this.#isDue ||= gitState !== this.#gitState
    this.#gitState = gitState
    return this.#isDue || this.#watch.hasNews
  }

  async look(): Promise<Work | undefined> {
    const wasDue = this.#isDue
    // It stays so if this look fails.
    this.#isDue = true
    const work = (await this.#watch.takeNews()) || wasDue ? await this.#readWork() : undefined
    this.#isDue = false
    return work
  }

  doubt(): void {
    this.#isDue = true
  }

  reset(): void {
    this.#watch.reset()
  }

  async #readWork(): Promise<Work> {
    // Otherwise snapshots of a large file could come faster than they are packed.
    await this.#packed
    const { base, tree, head, branch } = await this.#workspaces.hold(this.#workspace, (held) =>
      held.snapshot('watch'),
    )
    if (base !== this.#work?.base || tree !== this.#work.tree) {
      const store = this.#workspaces.storeOf(this.#workspace)
      const { git } = store
      // Nothing is lost if it fails, and it is tried again at the next change.
      if (this.#work) this.#packed = packWhenDue(store).catch(() => undefined)
      const footprint = await readFootprint(git, base, tree)
      const files = footprint.files.size > 0 ? await describeChanges(git, base, tree) : []
      this.#work = { base, tree, head, branch, footprint, counts: countsOf(files) }
    }
    this.#work = { ...this.#work, head, branch }
    this.#watch.learn(this.#work.footprint)
    return this.#work
  }
}
