import { ColonyError, type Warning } from '#proto'
import type { Work, WorkWatch } from '../../../contracts/machine/index.ts'
import { SerialQueue } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { conversationOf } from '../../conversations/index.ts'
import { mergesOf } from '../merge/record.ts'
import type { Pace } from './pace.ts'
import type { SharedPorts } from './ports.ts'
import { outOfWatches, unreadable } from './rules/warnings.ts'

const shortestPauseMs = 300
const longestPauseMs = 3000

/** Follows what one colony has changed. */
export class Tracker {
  readonly colony: Colony
  /** Undefined until the first look. */
  work: Work | undefined
  /** Why the last look failed. */
  failure: string | undefined
  readonly #pace: Pace
  readonly #onChange: () => void
  readonly #watch: WorkWatch
  readonly #looks = new SerialQueue()
  #timer: NodeJS.Timeout | undefined
  #pauseMs = shortestPauseMs
  #progress: string

  #isClosed = false

  constructor(colony: Colony, { machine, pace }: SharedPorts, onChange: () => void) {
    this.colony = colony
    this.#pace = pace
    this.#onChange = onChange
    this.#progress = progressOf(colony)
    this.#watch = machine.watch(colony.workspace, (isUrgent) =>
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
      if (!this.#isClosed && (await this.#watch.hasNews())) await this.#pace.run(() => this.#look())
    })
  }

  /** Where watching has failed or not begun, a change of state or the end of a turn stands in for it. */
  noteProgress(): void {
    const before = this.#progress
    this.#progress = progressOf(this.colony)
    if (before === this.#progress) return
    if (!this.work) this.#pace.whenCalm(() => this.refresh())
    else if (this.warning) this.#refreshSoon()
  }

  /** Its commits may be on the target now, or a merge of its own no longer. */
  noteTargetMove(): void {
    if (
      !this.work ||
      (this.work.head === this.work.base && !mergesOf(this.colony).landings?.length)
    )
      return
    this.#watch.doubt()
    this.#refreshSoon()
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

  async #look(): Promise<void> {
    const startedMs = performance.now()
    try {
      const work = await this.#watch.look()
      if (!work) return
      this.work = work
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

const progressOf = (colony: Colony) =>
  `${colony.record.state} ${conversationOf(colony).agent.state}`
