import { lstat } from 'node:fs/promises'
import { join } from 'node:path'
import type { Work, Workspace, WorkWatch } from '../../contracts/machine/index.ts'
import { countsOf } from '../../shared/git/index.ts'
import type { Watches } from '../../shared/system/index.ts'
import { describeChanges } from '../diffs/index.ts'
import { readFootprint, stageOf } from '../store/index.ts'
import type { Workspaces } from '../workspaces/index.ts'
import { WorkspaceWatch } from './workspace-watch.ts'

/** Takes a snapshot whenever the workspace may have changed, and works out what it changes. */
export class WorkTracker implements WorkWatch {
  readonly #workspaces: Workspaces
  readonly #workspace: Workspace
  readonly #watch: WorkspaceWatch
  #work: Work | undefined
  #indexWrittenMs: number | undefined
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
    // `git add --force` writes only there, where nothing watches.
    const index = join(this.#workspace.path, '.git/index')
    const writtenMs = (await lstat(index).catch(() => undefined))?.mtimeMs
    this.#isDue ||= writtenMs !== this.#indexWrittenMs
    this.#indexWrittenMs = writtenMs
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

  reset(): void {
    this.#watch.reset()
  }

  async #readWork(): Promise<Work> {
    const { base, tree } = await this.#workspaces.hold(this.#workspace, (held) => held.snapshot())
    if (base !== this.#work?.base || tree !== this.#work.tree) {
      const { git } = this.#workspaces.storeOf(this.#workspace)
      const footprint = await readFootprint(git, base, tree)
      const files = footprint.files.size > 0 ? await describeChanges(git, base, tree) : []
      this.#work = { base, tree, footprint, counts: countsOf(files) }
    }
    this.#watch.learn(this.#work.footprint)
    return this.#work
  }
}
