import type { Event, Webhook } from '#proto'
import { isDelta } from '../../access/index.ts'
import type { StateDb } from '../../state/index.ts'

export type WebhookRecord = Omit<Webhook, 'backlog'> & {
  secret: string
  /** The last event that was looked at for it. */
  after: number
}

/**
 * Webhooks, and the events that each is owed. Those are copied from the log as they come, because
 * the log is pruned while a receiver may be down for days.
 */
export class Outbox {
  readonly #db: StateDb
  readonly #maxBacklog: number

  constructor(db: StateDb, maxBacklog = 100_000) {
    this.#db = db
    this.#maxBacklog = maxBacklog
  }

  webhooks(): WebhookRecord[] {
    const rows = this.#db.sql('SELECT webhook FROM webhooks ORDER BY rowid').all()
    return rows.map(({ webhook }) => JSON.parse(String(webhook)) as WebhookRecord)
  }

  add(webhook: WebhookRecord): void {
    this.#write('INSERT INTO webhooks VALUES (?, ?)', webhook.id, JSON.stringify(webhook))
  }

  remove(id: string): void {
    this.#write('DELETE FROM webhooks WHERE id = ?', id)
  }

  /** Takes in the events that are new in the log. */
  fill(): void {
    const db = this.#db
    for (const { id, events, after, dropped } of this.webhooks()) {
      const { lastSequence } = db
      const owed = db
        .sql(
          `SELECT * FROM events WHERE sequence > ?
           AND change ->> 'type' IN (SELECT value FROM json_each(?))`,
        )
        .all(after, JSON.stringify(events))
        .map(({ change, ...stamp }) => ({ ...JSON.parse(String(change)), ...stamp }) as Event)
        .filter((event) => !isDelta(event))
      // Looking at a few events again is cheaper than a write.
      if (owed.length === 0 && lastSequence - after < 500) continue
      db.commit(null, () => {
        const insert = db.sql('INSERT INTO deliveries VALUES (?, ?, ?)')
        for (const event of owed) insert.run(id, event.sequence, JSON.stringify(event))
        const excess = Math.max(0, this.backlogOf(id) - this.#maxBacklog)
        this.#dropOldest(id, excess)
        this.#change(id, { after: lastSequence, dropped: dropped + excess })
      })
    }
  }

  backlogOf(id: string): number {
    const sql = 'SELECT count(*) AS n FROM deliveries WHERE webhook_id = ?'
    return Number(this.#db.sql(sql).get(id)?.n)
  }

  next(id: string): Event | undefined {
    const sql = 'SELECT event FROM deliveries WHERE webhook_id = ? ORDER BY sequence LIMIT 1'
    const row = this.#db.sql(sql).get(id)
    return row && (JSON.parse(String(row.event)) as Event)
  }

  noteDelivery(id: string, { sequence }: Event): void {
    this.#db.commit(null, () => {
      this.#db.sql('DELETE FROM deliveries WHERE webhook_id = ? AND sequence = ?').run(id, sequence)
      this.#change(id, { lastDeliveryAt: new Date().toISOString(), lastError: null })
    })
  }

  noteFailure(id: string, lastError: string): void {
    this.#db.commit(null, () => this.#change(id, { lastError }))
  }

  #dropOldest(id: string, count: number): void {
    const sql = `DELETE FROM deliveries WHERE rowid IN (
      SELECT rowid FROM deliveries WHERE webhook_id = ? ORDER BY sequence LIMIT ?)`
    this.#db.sql(sql).run(id, count)
  }

  #change(id: string, patch: Partial<WebhookRecord>): void {
    const sql = 'UPDATE webhooks SET webhook = ? WHERE id = ?'
    const webhook = this.webhooks().find((one) => one.id === id)
    if (webhook) this.#db.sql(sql).run(JSON.stringify({ ...webhook, ...patch }), id)
  }

  #write(sql: string, ...values: string[]): void {
    this.#db.commit(null, () => this.#db.sql(sql).run(...values))
  }
}
