import { lstat } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError, type Warning } from '#proto'
import { stageOf } from '../../../machine/store/index.ts'
import { WorkspaceWatch } from '../../../machine/watchers/index.ts'
import { SerialQueue } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { outOfWatches, unreadable } from './rules/warnings.ts'
import type { Tools } from './tools.ts'
import { readWork, type Work } from './work.ts'

const shortestPauseMs = 300
const longestPauseMs = 3000

/** Follows what one colony has changed. */
export class Tracker {
  readonly colony: Colony
  /** Undefined until the first look. */
  work: Work | undefined
  /** Why the last look failed. */
  failure: string | undefined
  readonly #tools: Tools
  readonly #onChange: () => void
  readonly #watch: WorkspaceWatch
  readonly #looks = new SerialQueue()
  #timer: NodeJS.Timeout | undefined
  #pauseMs = shortestPauseMs
  #progress: string
  #indexWrittenMs: number | undefined
  #isClosed = false

  constructor(colony: Colony, tools: Tools, onChange: () => void) {
    this.colony = colony
    this.#tools = tools
    this.#onChange = onChange
    this.#progress = progressOf(colony)
    const { workspace } = colony.record
    const store = tools.context.workspaces.storeOf(workspace)
    this.#watch = new WorkspaceWatch(store, workspace, tools.watches, (isUrgent) =>
      isUrgent ? void this.refresh() : this.#refreshSoon(),
    )
  }

  get warning(): Warning | undefined {
    const { name } = this.colony.record
    if (this.failure !== undefined) return unreadable(name, this.failure)
    return this.#watch.isBlind ? outOfWatches(name) : undefined
  }

  /** Takes in every edit that has been heard of. It starts no process if there is none. */
  refresh(): Promise<void> {
    return this.#looks.run(async () => {
      clearTimeout(this.#timer)
      this.#timer = undefined
      const { workspace } = this.colony.record
      if (this.#isClosed || stageOf(workspace) !== 'live') return
      // `git add --force` writes only there, where nothing watches.
      const index = join(workspace.path, '.git/index')
      const writtenMs = (await lstat(index).catch(() => undefined))?.mtimeMs
      const isDue = writtenMs !== this.#indexWrittenMs || this.failure !== undefined
      this.#indexWrittenMs = writtenMs
      if (isDue || this.#watch.hasNews) await this.#tools.pace.run(() => this.#look(isDue))
    })
  }

  /** Where watching has failed or not begun, a change of state or the end of a turn stands in for it. */
  noteProgress(): void {
    const before = this.#progress
    this.#progress = progressOf(this.colony)
    if (before === this.#progress) return
    if (!this.work) this.#tools.pace.whenCalm(() => this.refresh())
    else if (this.warning) this.#refreshSoon()
  }

  /** For when events may have been lost. */
  distrust(): void {
    this.#watch.reset()
    this.#refreshSoon()
  }

  close(): void {
    this.#isClosed = true
    void this.#looks.run(() => this.#watch.reset())
  }

  #refreshSoon(): void {
    this.#timer ??= setTimeout(() => void this.refresh(), this.#pauseMs).unref()
  }

  async #look(isDue: boolean): Promise<void> {
    const startedMs = performance.now()
    const { workspaces } = this.#tools.context
    const { workspace } = this.colony.record
    try {
      if (!(await this.#watch.takeNews()) && !isDue) return
      const snapshot = await workspaces.snapshot(workspace)
      if (snapshot.base !== this.work?.base || snapshot.tree !== this.work.tree) {
        this.work = await readWork(workspaces.storeOf(workspace).git, snapshot)
      }
      this.#watch.learn(this.work.footprint)
      this.failure = undefined
    } catch (error) {
      this.failure = ColonyError.from(error).message
    }
    // A colony that never stops writing gets a bounded share of the time.
    const tookMs = performance.now() - startedMs
    this.#pauseMs = Math.min(longestPauseMs, Math.max(shortestPauseMs, 4 * tookMs))
    this.#onChange()
  }
}

const progressOf = ({ record }: Colony) => `${record.state} ${record.agent.state}`
