import { EventEmitter } from 'node:events'
import { ColonyError, type Colony as ColonyView, type ColonyState } from '#proto'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { ColonySpec, Workspace } from '../../contracts/machine/index.ts'
import { SerialQueue, type Clock } from '../../shared/system/index.ts'
import { specOf, type PreviewAddresses } from './addresses.ts'
import type { ColonyRecords } from './records.ts'
import { enter } from './rules/lifecycle.ts'
import type { ColonyRecord } from './rules/record.ts'

export interface ColonyPorts extends Clock {
  records: Pick<ColonyRecords, 'save'>
  viewOf(record: ColonyRecord): ColonyView
  addresses: PreviewAddresses
  keeper: Pick<KeeperClient, 'call'>
}

/** One colony's record, and the only way to change it. */
export class Colony {
  readonly relayChanges = new SerialQueue()
  readonly changes = new EventEmitter<{ change: [] }>().setMaxListeners(0)
  readonly #ports: ColonyPorts
  #record: ColonyRecord

  constructor(record: ColonyRecord, ports: ColonyPorts) {
    this.#record = record
    this.#ports = ports
  }

  get record(): Readonly<ColonyRecord> {
    return this.#record
  }

  get id(): string {
    return this.#record.id
  }

  get workspace(): Workspace {
    return this.#record.workspace
  }

  /** As clients see it. */
  get view(): ColonyView {
    return this.#ports.viewOf(this.#record)
  }

  /** As its machine sees it. */
  get spec(): ColonySpec {
    return specOf(this.#record, this.#ports.addresses)
  }

  /** Stores the change with its event. `alsoWrite` joins the same transaction. */
  update(patch: Partial<ColonyRecord>, alsoWrite?: () => void): void {
    const record = { ...this.#record, ...patch }
    if (record.isUnlisted) this.#record = record
    else this.#ports.records.save(record, alsoWrite, () => (this.#record = record))
    this.changes.emit('change')
  }

  /**
   * For what has happened whether or not it can be stored. On a full disk it is kept in memory,
   * and stored with the next change.
   */
  observe(patch: Partial<ColonyRecord>): void {
    try {
      this.update(patch)
    } catch (error) {
      if (ColonyError.from(error).code !== 'disk_full') throw error
      this.#record = { ...this.#record, ...patch }
      this.changes.emit('change')
    }
  }

  enter(state: ColonyState, patch: Partial<ColonyRecord> = {}): void {
    const entered = { ...enter(this.#record, state, this.#ports.now().toISOString()), ...patch }
    if (state === 'failed') this.observe(entered)
    else this.update(entered)
  }

  /** Adds a line of Colony's own to the colony's log. */
  async note(text: string, source = 'colony'): Promise<void> {
    await this.#ports.keeper.call('writeLog', { id: this.id, source, text })
  }
}
