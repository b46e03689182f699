import type { ColonyRecord, Context } from '../../colonies/index.ts'
import type { Store } from '../../state/index.ts'
import type { Uptime } from '../rules/usage.ts'

/** The most that a sandbox which ends unwatched, as in a power cut, loses of its time. */
const heartbeatMs = 60_000

/** Opens or closes the colony's span to match its record, in the transaction that stores that. */
export function noteUptime(store: Store, { id, name, origin, agentName, ip }: ColonyRecord): void {
  const now = Date.now()
  if (ip === null) {
    store
      .sql('UPDATE uptimes SET is_up = 0, until_ms = ? WHERE colony_id = ? AND is_up')
      .run(now, id)
  } else {
    store
      .sql('INSERT OR IGNORE INTO uptimes VALUES (?, ?, ?, ?, ?, ?, 1)')
      .run(id, name, origin.checkout, agentName, now, now)
  }
}

/** Ends the spans of sandboxes that went while no supervisor ran, at their last heartbeat. */
export async function watchUptimes({
  store,
  keeper,
  log,
}: Pick<Context, 'store' | 'log'> & { keeper: Pick<Context['keeper'], 'call'> }): Promise<void> {
  const living = JSON.stringify((await keeper.call('list', {})).map(({ id }) => id))
  const write = (sql: string, value: string | number) => {
    try {
      store.sql(sql).run(value)
    } catch (err) {
      log.warn({ err }, 'cannot store how long colonies are up')
    }
  }
  write(
    'UPDATE uptimes SET is_up = 0 WHERE is_up AND colony_id NOT IN (SELECT value FROM json_each(?))',
    living,
  )
  const beat = () => write('UPDATE uptimes SET until_ms = ? WHERE is_up', Date.now())
  setInterval(beat, heartbeatMs).unref()
}

export function listUptimes(store: Store): Uptime[] {
  return store
    .sql(
      `SELECT colony_id AS colonyId, name, repo, agent, from_ms AS fromMs,
              iif(is_up, ?, until_ms) AS untilMs
       FROM uptimes ORDER BY rowid`,
    )
    .all(Date.now()) as unknown as Uptime[]
}
