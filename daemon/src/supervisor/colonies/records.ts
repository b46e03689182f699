import type { Change, Colony as ColonyView, Output } from '#proto'
import { idsIn } from '../../shared/git/index.ts'
import type { StateDb } from '../state/index.ts'
import type { ColonyRecord } from './rules/record.ts'

interface RecordsPorts {
  db: StateDb
  viewOf(record: ColonyRecord): ColonyView
  /** Joins the transaction of each change. */
  onSave(record: ColonyRecord): void
  onSaved(record: ColonyRecord): void
}

/** The table of colonies, removed ones included. */
export class ColonyRecords {
  readonly #ports: RecordsPorts

  constructor(ports: RecordsPorts) {
    this.#ports = ports
  }

  /** Stores a record with its event. `stored` runs before anyone hears of that. */
  save(record: ColonyRecord, alsoWrite: (() => void) | undefined, stored: () => void): void {
    const { db } = this.#ports
    const write = () => {
      db.sql(
        `INSERT INTO colonies VALUES (?, ?, ?, ?)
         ON CONFLICT (id) DO UPDATE
         SET name = excluded.name, removed_at = excluded.removed_at, record = excluded.record`,
      ).run(record.id, record.name, record.removedAt, JSON.stringify(record))
      this.#ports.onSave(record)
      alsoWrite?.()
    }
    const change: Change =
      record.removedAt === null
        ? { type: 'colony_changed', colony: this.#ports.viewOf(record) }
        : { type: 'colony_removed', colonyId: record.id }
    db.commit(change, write, stored)
    this.#ports.onSaved(record)
  }

  ids(): string[] {
    return this.#ports.db
      .sql('SELECT id FROM colonies')
      .all()
      .map(({ id }) => String(id))
  }

  present(): ColonyRecord[] {
    return this.#load('removed_at IS NULL ORDER BY rowid')
  }

  /** Oldest first. */
  removed(since = ''): ColonyRecord[] {
    return this.#load('removed_at >= ? ORDER BY removed_at', since)
  }

  /** Those that can be restored, as clients see them. */
  listRemoved(): Output<'list'> {
    return this.removed()
      .filter(({ isDropped }) => !isDropped)
      .map((record) => ({
        ...this.#ports.viewOf(record),
        removedAt: record.removedAt ?? undefined,
      }))
  }

  /** The removed colony with this id, or else the last that was removed under this name. */
  lastRemoved(nameOrId: string): ColonyRecord | undefined {
    const wanted = nameOrId.toLowerCase()
    const best = '? IN (id, name) AND removed_at IS NOT NULL ORDER BY id = ? DESC, removed_at DESC'
    return this.#load(best, wanted, wanted).find((record) => !record.isDropped)
  }

  byId(id: string): ColonyRecord | undefined {
    return this.#load('id = ?', id)[0]
  }

  usingStore(store: string): ColonyRecord[] {
    return this.#load(`record ->> '$.workspace.store' = ?`, store)
  }

  /** Has a removed colony follow its checkout. */
  moveRemoved(id: string, checkout: string): void {
    const [record] = this.#load('id = ? AND removed_at IS NOT NULL', id)
    if (!record) return
    const { origin, workspace } = record
    const moved = { origin: { ...origin, checkout }, workspace: { ...workspace, checkout } }
    this.save({ ...record, ...moved }, undefined, () => undefined)
  }

  /** From here on it cannot be restored. False if it has been restored since `removedAt`. */
  markDropped(id: string, removedAt: string | null): boolean {
    const mark = `UPDATE colonies SET record = json_set(record, '$.isDropped', json('true'))
                  WHERE id = ? AND removed_at = ?`
    return this.#ports.db.sql(mark).run(id, removedAt).changes > 0
  }

  /** The commits and trees that any feature has noted: in a record, a push or a brood. */
  namedObjects(): string[] {
    const all = `SELECT record AS text FROM colonies
                 UNION ALL SELECT base || ' ' || tree FROM pushes
                 UNION ALL SELECT brood FROM broods
                 UNION ALL SELECT task FROM brood_tasks`
    return [
      ...new Set(
        this.#ports.db
          .sql(all)
          .all()
          .flatMap(({ text }) => idsIn(String(text))),
      ),
    ]
  }

  delete(id: string): void {
    this.#ports.db.sql('DELETE FROM colonies WHERE id = ?').run(id)
  }

  #load(where: string, ...values: string[]): ColonyRecord[] {
    return this.#ports.db
      .sql(`SELECT record FROM colonies WHERE ${where}`)
      .all(...values)
      .map((row) => JSON.parse(row.record as string) as ColonyRecord)
  }
}
