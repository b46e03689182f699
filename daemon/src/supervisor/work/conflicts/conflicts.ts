import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Colony as ColonyView, Conflict } from '#proto'
import { readablePath } from '../../../shared/git/index.ts'
import { Watches } from '../../../shared/system/index.ts'
import type { Colonies, Colony, Context } from '../../colonies/index.ts'
import { Group } from './group.ts'
import { Pace } from './pace.ts'
import { Tracker } from './tracker.ts'

/** Keeps `changes` and `conflicts` of every colony up to date. */
export class Conflicts {
  readonly #colonies: Colonies
  readonly #context: Context
  readonly #pace = new Pace()
  readonly #watches = new Watches(() => {
    for (const group of this.#groups.values()) group.distrust()
  })
  /** By repository and target branch. */
  readonly #groups = new Map<string, Group>()
  /** By colony id. */
  readonly #members = new Map<string, { tracker: Tracker; key: string; group: Group }>()

  constructor(colonies: Colonies, context: Context) {
    this.#colonies = colonies
    this.#context = context
  }

  start(): void {
    const { store } = this.#context
    for (const colony of this.#colonies.list()) this.#follow(colony)
    let seen = store.lastSequence
    store.onEvent(() => {
      const events = store.eventsAfter(seen, store.lastSequence - seen) ?? []
      seen = store.lastSequence
      for (const event of events) {
        if (event.type === 'colony_changed') this.#follow(event.colony)
        if (event.type === 'colony_removed') this.#forget(event.colonyId)
      }
    })
  }

  /** The conflicts as they are now: all of them, or those of one colony. */
  async list(colony?: Colony): Promise<Conflict[]> {
    const groups = await this.#catchUp(colony)
    return groups
      .flatMap((group) => group.conflicts)
      .filter(({ colonies }) => !colony || colonies.includes(colony.record.name))
  }

  /** What each colony of this one's project has changed by now. A renamed file has both its paths. */
  async changesAround(colony: Colony) {
    const groups = await this.#catchUp(colony)
    return groups
      .flatMap((group) => [...group.trackers])
      .map(({ colony, work, failure }) => ({
        colony,
        paths: [...(work?.footprint.files.keys() ?? [])].map(readablePath),
        failure,
      }))
  }

  async #catchUp(near: Colony | undefined): Promise<Group[]> {
    // The kernel has queued the event of each earlier edit. One whole turn of the loop reads them.
    await nextTurn()
    await nextTurn()
    const groups = [...this.#groups.values()].filter(
      ({ repo }) => !near || repo === near.record.origin.checkout,
    )
    await Promise.all(groups.map((group) => group.catchUp()))
    return groups
  }

  /** This is on the path of a spawn, so it only takes notes. */
  #follow({ id, name, repo, target, state }: ColonyView): void {
    const colony = this.#colonies.byName(name)
    if (state === 'spawning') return this.#pace.noteSpawn()
    const key = JSON.stringify([repo, target])
    const member = this.#members.get(id)
    if (member?.key === key) return member.tracker.noteProgress()
    this.#forget(id)
    // The first event of a colony comes just before it can be found by name.
    if (colony?.id !== id) return
    const tools = { context: this.#context, watches: this.#watches, pace: this.#pace }
    const group = this.#groups.get(key) ?? new Group(repo, target, tools)
    const tracker = new Tracker(colony, tools, () => group.compareSoon())
    this.#groups.set(key, group)
    this.#members.set(id, { tracker, key, group })
    group.trackers.add(tracker)
    this.#pace.whenCalm(() => tracker.refresh())
  }

  #forget(id: string): void {
    const member = this.#members.get(id)
    if (!member) return
    this.#members.delete(id)
    member.group.remove(member.tracker)
    if (member.group.trackers.size === 0) this.#groups.delete(member.key)
  }
}
