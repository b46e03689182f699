import { EventEmitter } from 'node:events'
import { ColonyError, type Colony as ColonyView, type ColonyState } from '#proto'
import { colonyDirs, type ColonyDirs } from '../../machine/mounts/index.ts'
import { SerialQueue } from '../../shared/system/index.ts'
import { noteUptime } from '../conversations/index.ts'
import type { Context } from './context.ts'
import { enter } from './rules/lifecycle.ts'
import type { ColonyRecord } from './rules/record.ts'
import { viewOf } from './view.ts'

/** One colony's record, and the only way to change it. */
export class Colony {
  readonly context: Context
  readonly dirs: ColonyDirs
  /** For work on the workspace, which need not wait for a long install. */
  readonly files = new SerialQueue()
  readonly relayChanges = new SerialQueue()
  readonly changes = new EventEmitter<{ change: [] }>().setMaxListeners(0)
  #record: ColonyRecord

  constructor(record: ColonyRecord, context: Context) {
    this.#record = record
    this.context = context
    this.dirs = colonyDirs(context.layout, record.id)
  }

  get record(): Readonly<ColonyRecord> {
    return this.#record
  }

  get id(): string {
    return this.#record.id
  }

  get view(): ColonyView {
    return viewOf(this.#record, this.context)
  }

  /** Stores the change with its event. `alsoWrite` joins the same transaction. */
  update(patch: Partial<ColonyRecord>, alsoWrite?: () => void): void {
    const { store } = this.context
    const record = { ...this.#record, ...patch }
    if (record.isUnlisted) {
      this.#record = record
      this.changes.emit('change')
      return
    }
    store.commit(
      record.removedAt === null
        ? { type: 'colony_changed', colony: viewOf(record, this.context) }
        : { type: 'colony_removed', colonyId: record.id },
      () => {
        store
          .sql(
            `INSERT INTO colonies VALUES (?, ?, ?, ?) ON CONFLICT (id)
             DO UPDATE SET removed_at = excluded.removed_at, record = excluded.record`,
          )
          .run(record.id, record.name, record.removedAt, JSON.stringify(record))
        noteUptime(store, record)
        alsoWrite?.()
      },
      () => (this.#record = record),
    )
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
    const entered = { ...enter(this.#record, state, new Date().toISOString()), ...patch }
    if (state === 'failed') this.observe(entered)
    else this.update(entered)
  }

  /** Adds a line of Colony's own to the colony's log. */
  async note(text: string, source = 'colony'): Promise<void> {
    await this.context.keeper.call('writeLog', { id: this.id, source, text })
  }
}
