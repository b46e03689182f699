import { AsyncLocalStorage } from 'node:async_hooks'
import type { Change, Event } from '#proto'
import {
  GroupCommit,
  openDatabase,
  statementCache,
  transaction,
  type Database,
} from '../../shared/sqlite/index.ts'
import { migrations } from './migrations.ts'
import { Reserve } from './reserve.ts'

type Setting = 'apiPort' | 'previewPort' | 'httpsPort' | 'dnsPort' | 'agentSequence'

/** A client that is further behind than this gets a snapshot. */
const keptEvents = 20_000
const pruneEvery = 1000

/** The supervisor's state and its event log, which change together or not at all. */
export class StateDb {
  readonly sql: ReturnType<typeof statementCache>
  readonly #database: Database
  readonly #reserve: Reserve
  readonly #soon = new GroupCommit<[Change, () => void]>(
    () => this.commit(null, () => undefined),
    0,
  )
  readonly #listeners = new Set<() => void>()
  readonly #alongside = new AsyncLocalStorage<(change: Change) => void>()
  #lastSequence: number
  /** The events of the last commit. Every client that keeps up gets these same objects. */
  #latest: Event[] = []

  constructor(path: string) {
    this.#database = openDatabase(path, migrations)
    this.sql = statementCache(this.#database)
    this.#reserve = new Reserve(`${path}.reserve`)
    this.#lastSequence = Number(this.sql('SELECT max(sequence) AS last FROM events').get()?.last)
  }

  get lastSequence(): number {
    return this.#lastSequence
  }

  /**
   * Stores `write`'s changes and their event in one transaction. Only then does `stored` bring
   * memory in line, before any listener hears of the event.
   */
  commit(change: Change | null, write: () => void, stored?: () => void): void {
    const events = this.#soon.carry((waiting) =>
      this.#reserve.cover(() =>
        transaction(this.#database, () => {
          const at = new Date().toISOString()
          if (change) this.#alongside.getStore()?.(change)
          return [...waiting, [change, write] as const].flatMap(([change, write]) => {
            write()
            return change ? this.#append(change, at) : []
          })
        }),
      ),
    )
    stored?.()
    if (events.length === 0) return
    this.#latest = events
    this.#lastSequence += events.length
    for (const listener of this.#listeners) listener()
  }

  /** Runs `work`, and `write` in the transaction of each change that it goes on to commit. */
  alongside<Result>(write: (change: Change) => void, work: () => Result): Result {
    return this.#alongside.run(write, work)
  }

  /** For a change that comes in floods, and that its source can give again after a crash. */
  commitSoon(change: Change, write: () => void): void {
    this.#soon.add([change, write])
  }

  /** The next events, or nothing when the log does not go back that far. */
  eventsAfter(sequence: number, limit: number): Event[] | undefined {
    if (sequence === this.#lastSequence) return []
    if (this.#latest[0]?.sequence === sequence + 1) return this.#latest
    const events = this.sql('SELECT * FROM events WHERE sequence > ? ORDER BY sequence LIMIT ?')
      .all(sequence, limit)
      .map(({ change, ...stamp }) => ({ ...JSON.parse(change as string), ...stamp }) as Event)
    return events[0]?.sequence === sequence + 1 ? events : undefined
  }

  /** Gives `listener` each event from now on. */
  follow(listener: (event: Event) => void): void {
    let seen = this.#lastSequence
    this.onEvent(() => {
      const events = this.eventsAfter(seen, this.#lastSequence - seen) ?? []
      seen = this.#lastSequence
      events.forEach(listener)
    })
  }

  /** Gives the way to stop listening. */
  onEvent(listener: () => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  setting(key: Setting): number | undefined {
    return this.sql('SELECT value FROM settings WHERE key = ?').get(key)?.value as
      number | undefined
  }

  remember(key: Setting, value: number): void {
    this.sql('INSERT OR REPLACE INTO settings VALUES (?, ?)').run(key, value)
  }

  close(): void {
    this.#database.close()
  }

  #append(change: Change, at: string): Event {
    const row = this.sql('INSERT INTO events (at, change) VALUES (?, ?)').run(
      at,
      JSON.stringify(change),
    )
    const sequence = Number(row.lastInsertRowid)
    if (sequence % pruneEvery === 0) {
      this.sql('DELETE FROM events WHERE sequence <= ?').run(sequence - keptEvents)
    }
    return { ...change, sequence, at }
  }
}
