import { setImmediate as nextRound } from 'node:timers/promises'
import type { Colony as ColonyView, Conflict } from '#proto'
import { readablePath } from '../../../shared/git/index.ts'
import type { Colonies, Colony } from '../../colonies/index.ts'
import type { StateDb } from '../../state/index.ts'
import { Group } from './group.ts'
import { Pace } from './pace.ts'
import type { ConflictPorts } from './ports.ts'
import { Tracker } from './tracker.ts'

export interface ConflictsPorts extends ConflictPorts {
  colonies: Pick<Colonies, 'list' | 'byName'>
  db: Pick<StateDb, 'follow'>
}

/** Keeps `changes` and `conflicts` of every colony up to date. */
export class Conflicts {
  readonly #ports: ConflictsPorts
  readonly #pace = new Pace()

  /** By repository, target branch and store. */
  readonly #groups = new Map<string, Group>()
  /** By colony id. */
  readonly #members = new Map<
    string,
    { tracker: Tracker; name: string; key: string; group: Group }
  >()

  constructor(ports: ConflictsPorts) {
    this.#ports = ports
    ports.watches.onOverflow(() => {
      for (const group of this.#groups.values()) group.distrust()
    })
  }

  start(): void {
    for (const colony of this.#ports.colonies.list()) this.#follow(colony)
    this.#ports.db.follow((event) => {
      if (event.type === 'colony_changed') this.#follow(event.colony)
      if (event.type === 'colony_removed') this.#forget(event.colonyId)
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
    // The kernel has queued the event of each earlier edit. One whole round of the loop reads them.
    await nextRound()
    await nextRound()
    const groups = [...this.#groups.values()].filter(
      ({ repo }) => !near || repo === near.record.origin.checkout,
    )
    // A group that fails has put a warning on its colonies. Only those who ask about it fail with it.
    const rounds = groups.map((group) => group.catchUp())
    await (near ? Promise.all(rounds) : Promise.allSettled(rounds))
    return groups
  }

  /** This is on the path of a spawn, so it only takes notes. */
  #follow({ id, name, repo, target, state }: ColonyView): void {
    const colony = this.#ports.colonies.byName(name)
    if (state === 'spawning') return this.#pace.noteSpawn()
    const key = JSON.stringify([repo, target, colony?.workspace.store])
    const member = this.#members.get(id)
    if (member?.key === key && member.name === name) return member.tracker.noteProgress()
    this.#forget(id)
    // The first event of a colony comes just before it can be found by name.
    if (colony?.id !== id) return
    const ports = { ...this.#ports, pace: this.#pace }
    const group = this.#groups.get(key) ?? new Group(repo, target, ports)
    const tracker = new Tracker(colony, ports, () => group.compareSoon())
    this.#groups.set(key, group)
    this.#members.set(id, { tracker, name, key, group })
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
