import type { Logger } from 'pino'
import { ColonyError, parseColonyName, type Colony as ColonyView, type Params } from '#proto'
import type { Machine, Source } from '../../contracts/machine/index.ts'
import type { Config } from '../../shared/config/index.ts'
import { requireCheckout } from '../../shared/git/index.ts'
import { isWithin } from '../../shared/system/index.ts'
import type { Quotas } from '../access/index.ts'
import type { Route } from '../previews/index.ts'
import { Actor, type ActorPorts } from './actor.ts'
import { requireAtRest } from './at-rest.ts'
import { Colony, type ColonyPorts } from './colony.ts'
import { createColony, type CreatePorts } from './create.ts'
import { routeOf } from './network/network.ts'
import type { ColonyRecords } from './records.ts'
import { requireWhole } from './repairs/require-whole.ts'
import { restoredNameInUse, unknownColony, unknownRemoved } from './rules/lookup.ts'
import type { ColonyRecord } from './rules/record.ts'
import {
  blankRecord,
  checkRequest,
  chooseName,
  nameInUse,
  readConfig,
  readSource,
  type SpawnRequest,
} from './spawn.ts'
import { endStraySandboxes } from './stray-sandboxes.ts'

export type ColoniesPorts = ColonyPorts &
  ActorPorts &
  CreatePorts & {
    records: Pick<ColonyRecords, 'ids' | 'present' | 'removed' | 'lastRemoved'>
    machine: Pick<Machine, 'pool' | 'refs' | 'salvage' | 'findLoss'>
    quotas: Pick<Quotas, 'requireRoom'>
    log: Logger
  }

/** Other features' parts of a new colony's record. */
type Parts = object

type RestoreRequest = Params<'restore'> & { owner: string }

/** All the colonies of one home. */
export class Colonies {
  readonly #ports: ColoniesPorts
  /** By id. */
  readonly #actors = new Map<string, Actor>()
  readonly #isTaken = (name: string) => this.byName(name) !== undefined

  constructor(ports: ColoniesPorts) {
    this.#ports = ports
    for (const record of ports.records.present()) this.#adopt(new Colony(record, ports))
  }

  /** Compares what is stored with what the keeper holds, and mends the difference. */
  async recover(): Promise<void> {
    for (const { ip, workspace } of this.records())
      if (ip !== null) this.#inBackground(this.#ports.machine.refs.follow(workspace))
    for (const actor of this.#actors.values()) this.#inBackground(actor.resume())

    await endStraySandboxes((id) => this.#actors.has(id), this.#ports)
  }

  all(): Colony[] {
    return [...this.#actors.values()].map((actor) => actor.colony)
  }

  list(): ColonyView[] {
    return this.all().map((colony) => colony.view)
  }

  records(): ColonyRecord[] {
    return this.all().map((colony) => colony.record)
  }

  routes(): Route[] {
    return this.all().flatMap((colony) => routeOf(colony) ?? [])
  }

  byId(id: string): Colony | undefined {
    return this.#actors.get(id)?.colony
  }

  byName(name: string): Colony | undefined {
    return this.#actors.values().find(({ colony }) => colony.record.name === name)?.colony
  }

  /** The colony whose workspace holds a folder. Throws if that colony was removed. */
  byFolder(dir: string): Colony | undefined {
    const holds = ({ workspace }: ColonyRecord) => isWithin(dir, workspace.path)
    const colony = this.all().find(({ record }) => holds(record))
    const removed = colony ? undefined : this.#ports.records.removed().find(holds)
    if (!removed) return colony
    const { id, name } = removed
    const isKnownByName = this.#ports.records.lastRemoved(name)?.id === id
    throw new ColonyError('not_found', `${dir} was in ${name}, which was removed.`, {
      hint: `Bring it back with: colony restore ${isKnownByName ? name : id}`,
    })
  }

  actor(name: string): Actor {
    const actor = this.#actors.get(this.byName(name.toLowerCase())?.id ?? '')
    if (actor) return actor
    const names = this.records().map((record) => record.name)
    throw unknownColony(name, names, this.#ports.records.lastRemoved(name) !== undefined)
  }

  get(name: string): Colony {
    return this.actor(name).colony
  }

  async spawn(request: SpawnRequest, parts: Parts): Promise<ColonyView> {
    this.requireRoom(request.owner)
    if (this.records().some(({ origin }) => origin.checkout === request.repo))
      requireCheckout(request.repo)
    const {
      actor,
      spare,
      warnings = [],
    } = await createColony(
      request,
      {
        records: () => this.records(),
        nameFor: (source) => this.#nameFor(request, source),
        add: (record, alsoWrite) => this.#add({ ...record, ...parts }, alsoWrite),
      },
      this.#ports,
    )
    const spawning = this.#ports.machine.pool.noteSpawn(actor.colony.record)
    const settled = actor.resume(spare).finally(() => spawning[Symbol.dispose]())
    if (request.wait) await settled
    else this.#inBackground(settled)
    const { view } = actor.colony
    return { ...view, warnings: [...warnings, ...view.warnings] }
  }

  requireRoom(owner: string | undefined, wanted?: number): void {
    this.#ports.quotas.requireRoom(owner, this.records(), wanted)
  }

  /** Checks a request, and gives the record of such a colony for `establish`. Nothing is made. */
  async describe(
    request: Parameters<typeof checkRequest>[0],
    source: Source,
  ): Promise<ColonyRecord> {
    return {
      ...blankRecord(source, this.#ports),
      ...(await checkRequest(request, source, this.#ports)),
    }
  }

  readSource(params: Parameters<typeof readSource>[0]): Promise<Source> {
    return readSource(params, this.#ports)
  }

  /** Adds a colony with no pause. `resume` brings it up. */
  establish(name: string | undefined, record: ColonyRecord, parts: Parts): Actor {
    return this.#add({ ...record, ...parts, name: this.#nameFor({ name }, record) })
  }

  /** Stores a record that had been lost. No quota applies, and a running colony is not waited for. */
  async readmit(record: ColonyRecord): Promise<void> {
    const colony = new Colony(record, this.#ports)
    colony.update({})
    if (record.removedAt !== null) return
    const settled = this.#adopt(colony).resume()
    if (record.goal === 'running') this.#inBackground(settled)
    else await settled
  }

  /** Each start reads colony.toml again, so mending it is enough to mend the colony. */
  async start(name: string, how: 'start' | 'restart'): Promise<ColonyView> {
    const actor = this.actor(name)
    await requireWhole(actor.colony.record, this.#ports.machine)
    await actor[how](await this.#configOf(actor.colony.record))
    return actor.colony.view
  }

  async stop(name: string): Promise<ColonyView> {
    const actor = this.actor(name)
    await actor.stop()
    return actor.colony.view
  }

  async stopAll(): Promise<void> {
    const stops = [...this.#actors.values()].map((actor) =>
      actor.stop().catch((error: unknown) => {
        this.#ports.log.error(
          { err: error, colony: actor.colony.record.name },
          'it could not be stopped',
        )
      }),
    )
    await Promise.allSettled([...stops, this.#ports.machine.pool.drain()])
  }

  async remove(name: string): Promise<ColonyView> {
    const actor = this.actor(name)
    await actor.remove()
    return actor.colony.view
  }

  async rename(name: string, wanted: string): Promise<ColonyView> {
    const actor = this.actor(name)
    const { colony } = actor
    const newName = parseColonyName(wanted)
    requireAtRest(colony)
    await actor.rename(() => {
      const formerName = colony.record.name
      if (newName === formerName) return
      if (this.#isTaken(newName)) throw nameInUse(newName)
      colony.update({ name: newName, formerName })
    })
    return colony.view
  }

  /** Brings back the removed colony with this id, or the last one with this name. */
  async restore(request: RestoreRequest, parts: Parts): Promise<ColonyView> {
    const { records } = this.#ports
    const removed = records.lastRemoved(request.name)
    if (!removed) throw unknownRemoved(request.name)
    const name = request.as === undefined ? removed.name : parseColonyName(request.as)
    requireCheckout(removed.origin.checkout)
    const config = await this.#configOf(removed)
    // gc or another restore may have come first.
    if (records.lastRemoved(removed.id)?.removedAt !== removed.removedAt)
      return this.restore(request, parts)
    if (this.#isTaken(name)) throw restoredNameInUse(removed, name, this.#isTaken)
    const formerName = removed.formerName ?? (name === removed.name ? undefined : removed.name)
    const actor = this.#add({
      ...{ ...removed, ...parts, name, formerName, config },
      ...{ owner: request.owner, removedAt: null, goal: 'running' },
    })
    await actor.resume()
    return actor.colony.view
  }

  /** With no pause between this and `#add`, two spawns cannot take one name. */
  #nameFor({ name }: { name?: string }, source: Source): string {
    return chooseName(name, source, this.#isTaken)
  }

  #add(record: ColonyRecord, alsoWrite?: () => void): Actor {
    this.requireRoom(record.owner)
    const colony = new Colony(record, this.#ports)
    colony.update({}, alsoWrite)
    return this.#adopt(colony)
  }

  #adopt(colony: Colony): Actor {
    const actor = new Actor(colony, this.#ports)
    const { id } = colony
    this.#actors.set(id, actor)
    colony.changes.on('change', () => {
      const isCurrent = this.#actors.get(id) === actor
      if (isCurrent && colony.record.removedAt !== null) this.#actors.delete(id)
    })
    return actor
  }

  async #configOf({ origin }: ColonyRecord): Promise<Config> {
    const config = await readConfig(origin, this.#ports)
    await this.#ports.machine.sandboxes.requireDatabase({ origin, config })
    return config
  }

  #inBackground(work: Promise<void>): void {
    work.catch((error: unknown) => this.#ports.log.error({ err: error }, 'command failed'))
  }
}
