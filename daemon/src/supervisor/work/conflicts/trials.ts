import { hash } from 'node:crypto'
import type { Footprint, MergedTree, ProjectStore, Work } from '../../../contracts/machine/index.ts'
import { readablePath } from '../../../shared/git/index.ts'
import type { Pace } from './pace.ts'
import { meet, sharedVersions } from './rules/footprint.ts'

type TrialStore = Pick<ProjectStore, 'mergeTrees' | 'footprintOf'>

/** A colony's work as it would land on the target. */
export interface Side {
  work: Work
  /** It follows the target's renames. */
  footprint: Footprint
  conflicts: string[]
}

export function mayConflict(one: Side, other: Side): boolean {
  return meet(one.work.footprint, other.work.footprint) || meet(one.footprint, other.footprint)
}

/** One round of trial merges. What the round before found is not worked out again. */
export class Trials {
  readonly #store: TrialStore
  readonly #pace: Pace
  readonly #earlier: Map<string, unknown>
  readonly #pending = new Map<string, Promise<unknown>>()
  readonly #results = new Map<string, unknown>()

  constructor(store: TrialStore, pace: Pace, earlier: Trials | undefined) {
    this.#store = store
    this.#pace = pace
    this.#earlier = earlier ? earlier.#results : new Map<string, unknown>()
  }

  async withTarget(work: Work, tip: string | undefined): Promise<Side> {
    const untouched = { work, footprint: work.footprint, conflicts: [] }
    if (tip === undefined || tip === work.base || work.footprint.paths.size === 0) return untouched
    if (!meet(work.footprint, await this.#footprint(work.base, tip))) return untouched
    const { tree, conflicts } = await this.#rebase(work, tip)
    const footprint = await this.#footprint(tip, tree)
    return { work, footprint, conflicts: conflicts.map(readablePath) }
  }

  /** The paths in which a stacked colony would conflict at its next sync with its parent. */
  async withParent(child: Work, parent: Work): Promise<string[]> {
    return (await this.#merge(child.base, child.tree, parent.tree)).conflicts.map(readablePath)
  }

  /** The paths in which two colonies conflict. */
  async between(one: Side, other: Side, tip: string | undefined): Promise<string[]> {
    const [ours, theirs] = [one.work, other.work]
    if (ours.base === theirs.base) {
      const versions = sharedVersions(ours.footprint, theirs.footprint)
      if (versions?.every(([, left, right]) => left === right)) return []
      const { conflicts } = await this.#merge(ours.base, ours.tree, theirs.tree, versions)
      return conflicts.map(readablePath)
    }
    // On common ground, what lies between their bases is the change of neither.
    const ground = tip ?? ours.base
    const [left, right] = [await this.#rebase(ours, ground), await this.#rebase(theirs, ground)]
    const versions = sharedVersions(
      await this.#footprint(ground, left.tree),
      await this.#footprint(ground, right.tree),
    )
    const { conflicts } = await this.#merge(ground, left.tree, right.tree, versions)
    return conflicts.map(readablePath)
  }

  /** The colony is the first side, whose version git keeps where it cannot write markers. */
  async #rebase({ base, tree }: Work, onto: string): Promise<MergedTree> {
    return base === onto ? { tree, conflicts: [] } : this.#merge(base, tree, onto)
  }

  /** With `versions`, the result may be that of other trees, and only its conflicts hold. */
  #merge(base: string, ours: string, theirs: string, versions?: string[][]): Promise<MergedTree> {
    const inputs = ['merge', base, versions ?? [ours, theirs]]
    return this.#once(inputs, () => this.#store.mergeTrees(base, ours, theirs))
  }

  #footprint(from: string, to: string): Promise<Footprint> {
    return this.#once(['footprint', from, to], () => this.#store.footprintOf(from, to))
  }

  async #once<Result>(inputs: unknown[], workOut: () => Promise<Result>): Promise<Result> {
    const key = hash('sha1', JSON.stringify(inputs))
    const pending =
      this.#pending.get(key) ?? Promise.resolve(this.#earlier.get(key) ?? this.#pace.run(workOut))
    this.#pending.set(key, pending)
    const result = await pending
    this.#results.set(key, result)
    return result as Result
  }
}
