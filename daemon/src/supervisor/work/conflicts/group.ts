import { basename } from 'node:path'
import { ColonyError, type Conflict, type Warning } from '#proto'
import type { ProjectStore } from '../../../contracts/machine/index.ts'
import { SerialQueue } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { mergesSince, parentOf } from '../stack/record.ts'
import type { SharedPorts } from './ports.ts'
import { publish } from './publish.ts'
import { outOfWatches, unreadable } from './rules/warnings.ts'
import { TargetWatch } from './target-watch.ts'
import type { Tracker } from './tracker.ts'
import { mayConflict, Trials } from './trials.ts'

const pauseMs = 50

/** The colonies that will land on one branch, and so can conflict with each other. */
export class Group {
  readonly repo: string
  readonly trackers = new Set<Tracker>()
  conflicts: Conflict[] = []
  readonly #target: string | null
  readonly #ports: SharedPorts
  readonly #targetWatch: TargetWatch | undefined
  readonly #rounds = new SerialQueue()
  #timer: NodeJS.Timeout | undefined
  #trials: Trials | undefined
  #tip: string | undefined
  #mayHaveMoved = true

  constructor(repo: string, target: string | null, ports: SharedPorts) {
    this.repo = repo
    this.#target = target
    this.#ports = ports

    if (target) this.#targetWatch = new TargetWatch(repo, target, ports)
  }

  remove(tracker: Tracker): void {
    tracker.close()
    this.trackers.delete(tracker)
    this.compareSoon()
  }

  /** For when events may have been lost. */
  distrust(): void {
    this.#mayHaveMoved = true
    for (const tracker of this.trackers) tracker.distrust()
  }

  /** Resolves once `conflicts` takes in all that has happened so far. */
  async catchUp(): Promise<void> {
    await Promise.all(
      [...this.trackers].map((tracker) => this.#ports.pace.waitFor(tracker.refresh())),
    )
    this.#mayHaveMoved = true
    await this.#rounds.run(() => this.#compare())
  }

  compareSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#rounds
        .run(() => this.#compare())
        .catch((error: unknown) => {
          this.#ports.log.warn({ err: error, repo: this.repo }, 'trial merges failed')
        })
    }, pauseMs).unref()
  }

  async #compare(): Promise<void> {
    clearTimeout(this.#timer)
    this.#timer = undefined
    const [first] = this.trackers
    if (!first) return this.#targetWatch?.close()
    const store = this.#ports.machine.storeOf(first.colony.record.workspace)
    const seen = [...this.trackers].filter(({ work }) => work)
    const failures = new Map<string, Warning>()
    try {
      if (seen.length > 0) await this.#followTarget(store)
      this.conflicts = await this.#tryMerges(store, seen, failures)
    } catch (error) {
      this.#mayHaveMoved = true
      this.#publish([], (name) => unreadable(name, ColonyError.from(error).message))
      throw error
    }
    this.#publish(
      seen,
      (name) => failures.get(name) ?? (this.#targetWatch?.isBlind ? outOfWatches(name) : undefined),
    )
  }

  async #followTarget(store: ProjectStore): Promise<void> {
    if (!this.#mayHaveMoved && !this.#targetWatch?.isBlind) return
    this.#mayHaveMoved = false
    const tip = await this.#targetWatch?.readTip(() => {
      this.#mayHaveMoved = true
      this.compareSoon()
    })
    const isInStore = tip === this.#tip || [...this.trackers].some(({ work }) => work?.base === tip)
    if (tip !== undefined && !isInStore) await store.fetch(tip)
    if (this.#tip !== undefined && tip !== this.#tip)
      for (const tracker of this.trackers) tracker.noteTargetMove()
    this.#tip = tip
  }

  /** A trial that fails is noted in `failures` for its colonies, and the others go on. */
  async #tryMerges(
    store: ProjectStore,
    trackers: Tracker[],
    failures: Map<string, Warning>,
  ): Promise<Conflict[]> {
    const noteFor =
      (...names: string[]) =>
      (error: unknown): undefined => {
        for (const name of names)
          failures.set(name, unreadable(name, ColonyError.from(error).message))
      }
    const trials = new Trials(store, this.#ports.pace, this.#trials)
    const sides = []
    for (const { colony, work } of trackers) {
      if (!work || work.footprint.paths.size === 0) continue
      const below = this.#below(colony)
      // A stacked colony meets the target only through its parent.
      const side = await trials
        .withTarget(work, below.length > 0 ? undefined : this.#tip)
        .catch(noteFor(colony.record.name))
      if (side) sides.push({ name: colony.record.name, id: colony.id, below, ...side })
    }
    sides.sort((one, other) => (one.name < other.name ? -1 : 1))
    const found = sides.map(({ name, conflicts }) => ({ colonies: [name], paths: conflicts }))
    for (const [at, one] of sides.entries()) {
      for (const other of sides.slice(at + 1)) {
        const [child, elder] = one.below.includes(other.id) ? [one, other] : [other, one]
        const depth = child.below.indexOf(elder.id)
        if (depth > 0 || (depth < 0 && !mayConflict(one, other))) continue
        const paths = await (
          depth === 0
            ? trials.withParent(child.work, elder.work)
            : trials.between(one, other, this.#tip)
        ).catch(noteFor(one.name, other.name))
        if (paths) found.push({ colonies: [one.name, other.name], paths })
      }
    }
    this.#trials = trials
    const place = { project: basename(this.repo), repo: this.repo, target: this.#target }
    return found.filter(({ paths }) => paths.length > 0).map((item) => ({ ...item, ...place }))
  }

  /** The ids of the colonies that this one is stacked on and that have not merged since, nearest first. */
  #below(colony: Colony): string[] {
    const tie = parentOf(colony)
    const parent = tie && [...this.trackers].find((one) => one.colony.id === tie.id)?.colony
    if (!parent || mergesSince(tie, parent).length > 0) return []
    return [parent.id, ...this.#below(parent)]
  }

  #publish(seen: Tracker[], warningFor: (name: string) => Warning | undefined): void {
    const unseen = this.trackers.difference(new Set(seen))
    const unknown = new Set([...unseen].map(({ colony }) => colony.record.name))
    for (const tracker of this.trackers) {
      const warning = tracker.warning ?? warningFor(tracker.colony.record.name)
      publish(tracker, { conflicts: this.conflicts, unknown, warning })
    }
  }
}
