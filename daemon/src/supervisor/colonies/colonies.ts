import { closest, distance } from 'fastest-levenshtein'
import { ColonyError, type Colony as ColonyView } from '#proto'
import { requireDatabase } from '../../machine/databases/index.ts'
import { fits, forgetSpare, Pools } from '../../machine/pool/index.ts'
import { readProjectConfig, type Config } from '../../shared/config/index.ts'
import { isWithin } from '../../shared/system/index.ts'
import type { Route } from '../previews/index.ts'
import { saveOwedCheckpoint } from '../work/index.ts'
import { Actor } from './actor.ts'
import { Colony } from './colony.ts'
import type { Context } from './context.ts'
import { requireEnforceable } from './limits.ts'
import { routeOf } from './network/network.ts'
import type { Handover } from './provision.ts'
import { enter } from './rules/lifecycle.ts'
import type { ColonyRecord } from './rules/record.ts'
import {
  blankRecord,
  chooseName,
  nameInUse,
  readSource,
  wishesOf,
  type Source,
  type SpawnWish,
} from './spawn.ts'

interface Newcomer {
  actor: Actor
  handover?: Handover
}

/** All the colonies of one home, by name. */
export class Colonies {
  readonly pools: Pools
  readonly #context: Context
  readonly #actors = new Map<string, Actor>()

  constructor(context: Context) {
    this.#context = context
    this.pools = new Pools(context)
    for (const record of this.#load('removed_at IS NULL ORDER BY rowid')) {
      this.#adopt(new Colony(record, context))
    }
  }

  /** Compares what is stored with what the keeper holds, and mends the difference. */
  async recover(): Promise<void> {
    for (const actor of this.#actors.values()) this.#inBackground(actor.resume())
    for (const colony of this.#all()) void saveOwedCheckpoint(colony)
    const { keeper } = this.#context
    for (const { id } of await keeper.call('list', {})) {
      if (!this.byId(id)) await keeper.call('destroy', { id, graceMs: 0 })
    }
    this.pools.sweep()
  }

  list(): ColonyView[] {
    return this.#all().map((colony) => colony.view)
  }

  records(): ColonyRecord[] {
    return this.#all().map((colony) => colony.record)
  }

  routes(): Route[] {
    return this.#all().flatMap((colony) => routeOf(colony) ?? [])
  }

  byId(id: string): Colony | undefined {
    return this.#all().find((colony) => colony.id === id)
  }

  byName(name: string): Colony | undefined {
    return this.#actors.get(name)?.colony
  }

  ofBrood(broodId: string): Colony[] {
    return this.#all().filter(({ record }) => record.brood?.id === broodId)
  }

  /** The colony whose workspace holds a folder. Throws if that colony was removed. */
  byFolder(dir: string): Colony | undefined {
    const holds = ({ workspace }: ColonyRecord) => isWithin(dir, workspace.path)
    const colony = this.#all().find(({ record }) => holds(record))
    const name = colony ? undefined : this.#load('removed_at IS NOT NULL').find(holds)?.name
    if (!name) return colony
    throw new ColonyError('not_found', `${dir} was in ${name}, which was removed.`, {
      hint: `Bring it back with: colony restore ${name}`,
    })
  }

  actor(name: string): Actor {
    const actor = this.#actors.get(name.toLowerCase())
    if (actor) return actor
    throw new ColonyError('not_found', `No colony is named ${name}.`, { hint: this.#hintFor(name) })
  }

  get(name: string): Colony {
    return this.actor(name).colony
  }

  async spawn(params: SpawnWish): Promise<ColonyView> {
    this.requireRoom(params.owner)
    const { actor, handover } = (await this.#claim(params)) ?? (await this.#create(params))
    const settled = this.pools.attend(actor.colony.record, actor.resume(handover))
    if (params.wait) await settled
    else this.#inBackground(settled)
    return actor.colony.view
  }

  requireRoom(owner: string | undefined, wanted?: number): void {
    this.#context.quotas.requireRoom(owner, this.records(), wanted)
  }

  /** Adds a colony that the caller has described, with `blankRecord`. `resume` brings it up. */
  establish(name: string | undefined, record: ColonyRecord): Actor {
    const timeline = [{ state: 'spawning' as const, at: record.createdAt }]
    return this.#add({ ...record, timeline, name: this.#nameFor({ name }, record) })
  }

  /** Each start reads colony.toml again, so mending it is enough to mend the colony. */
  async start(name: string, how: 'start' | 'restart'): Promise<ColonyView> {
    const actor = this.actor(name)
    await actor[how](await this.#configOf(actor.colony.record))
    return actor.colony.view
  }

  async stop(name: string): Promise<ColonyView> {
    const actor = this.actor(name)
    await actor.stop()
    return actor.colony.view
  }

  async stopAll(): Promise<void> {
    const stops = [...this.#actors.values()].map((actor) => actor.stop())
    await Promise.allSettled([...stops, this.pools.drain()])
  }

  async remove(name: string): Promise<ColonyView> {
    const actor = this.actor(name)
    await actor.remove()
    return actor.colony.view
  }

  /** Brings back the colony that was last removed under this name. */
  async restore(name: string, owner: string): Promise<ColonyView> {
    const removed = this.#lastRemoved(name)
    if (!removed) {
      throw new ColonyError('not_found', `No removed colony is named ${name}.`, {
        hint: 'See the colonies that exist with: colony list',
      })
    }
    const config = await this.#configOf(removed)
    // gc or another restore may have come first.
    if (this.#lastRemoved(name)?.id !== removed.id) return this.restore(name, owner)
    if (this.#actors.has(removed.name)) throw nameInUse(removed.name)
    const actor = this.#add({
      ...removed,
      owner,
      config,
      removedAt: null,
      goal: 'running',
      conflicts: [],
    })
    await actor.resume()
    return actor.colony.view
  }

  /** Makes a colony of a spare, if there is one that is just as a new colony would be. */
  async #claim(params: SpawnWish): Promise<Newcomer | undefined> {
    const pool = this.pools.find(params)
    const basis = pool?.basisFor(params.from)
    if (!pool || !basis) return undefined
    const wishes = wishesOf(params, basis, this.#context)
    // A name that is refused should not cost a spare.
    this.#nameFor(params, basis)
    for (let spare; (spare = pool.take(basis));) {
      const record = { ...spare.colony.record, ...wishes }
      try {
        if (await fits(spare, record)) {
          const name = this.#nameFor(params, basis)
          const entered = enter(record, 'provisioning', new Date().toISOString())
          const forget = () => forgetSpare(record.id, this.#context)
          const actor = this.#add({ ...record, ...entered, name }, forget)
          spare.stopWatching()
          return { actor, handover: spare.handover }
        }
      } catch (error) {
        this.#context.log.warn({ err: error }, 'a spare could not be claimed')
      }
      pool.dispose(spare)
      this.requireRoom(params.owner)
    }
    await requireEnforceable(basis.config, this.#context)
    return this.#create(params, basis)
  }

  async #create(params: SpawnWish, known?: Source): Promise<Newcomer> {
    const source = known ?? (await readSource(params, this.#context))
    const wishes = wishesOf(params, source, this.#context)
    const name = this.#nameFor(params, source)
    return { actor: this.#add({ ...blankRecord(source, this.#context), ...wishes, name }) }
  }

  /** With no pause between this and `#add`, two spawns cannot take one name. */
  #nameFor({ name }: { name?: string }, source: Source): string {
    return chooseName(name, source, (name) => this.#actors.has(name))
  }

  #add(record: ColonyRecord, alsoWrite?: () => void): Actor {
    this.requireRoom(record.owner)
    const colony = new Colony(record, this.#context)
    colony.update({}, alsoWrite)
    return this.#adopt(colony)
  }

  #adopt(colony: Colony): Actor {
    const actor = new Actor(colony)
    const { name } = colony.record
    this.#actors.set(name, actor)
    colony.changes.on('change', () => {
      const isCurrent = this.#actors.get(name) === actor
      if (isCurrent && colony.record.removedAt !== null) this.#actors.delete(name)
    })
    return actor
  }

  #all(): Colony[] {
    return [...this.#actors.values()].map((actor) => actor.colony)
  }

  async #configOf({ origin }: ColonyRecord): Promise<Config> {
    const config = await readProjectConfig(origin.checkout, this.#context.layout.templatesDir)
    await requireEnforceable(config, this.#context)
    requireDatabase(config, { environment: this.#context.environment, root: origin.checkout })
    return config
  }

  #lastRemoved(name: string): ColonyRecord | undefined {
    const newest = 'name = ? AND removed_at IS NOT NULL ORDER BY removed_at DESC'
    return this.#load(newest, name.toLowerCase()).find((record) => !record.isDropped)
  }

  #load(where: string, ...values: string[]): ColonyRecord[] {
    return this.#context.store
      .sql(`SELECT record FROM colonies WHERE ${where}`)
      .all(...values)
      .map((row) => JSON.parse(row.record as string) as ColonyRecord)
  }

  #hintFor(name: string): string {
    if (this.#lastRemoved(name)) return `It was removed. Bring it back with: colony restore ${name}`
    const nearest = this.#actors.size > 0 ? closest(name, [...this.#actors.keys()]) : undefined
    return nearest && distance(name, nearest) <= Math.min(3, name.length / 2)
      ? `The closest name is ${nearest}.`
      : 'See them all with: colony list'
  }

  #inBackground(work: Promise<void>): void {
    work.catch((error: unknown) => this.#context.log.error({ err: error }, 'command failed'))
  }
}
