import type { Logger } from 'pino'
import type { KeeperClient } from '../../../contracts/keeper/index.ts'
import type { Clock } from '../../../shared/system/index.ts'
import type { ColonyRecord } from '../../colonies/index.ts'
import type { StateDb } from '../../state/index.ts'
import type { Uptime } from '../rules/usage.ts'

/** The most that a sandbox which ends unwatched, as in a power cut, loses of its time. */
const heartbeatMs = 60_000

/** Opens or closes the colony's span to match its record, in the transaction that stores that. */
export function noteUptime(
  db: StateDb,
  { id, name, origin, agentName, ip }: ColonyRecord,
  at: Date,
): void {
  const now = at.getTime()
  if (ip === null) {
    db.sql('UPDATE uptimes SET is_up = 0, until_ms = ? WHERE colony_id = ? AND is_up').run(now, id)
  } else {
    db.sql('INSERT OR IGNORE INTO uptimes VALUES (?, ?, ?, ?, ?, ?, 1)').run(
      id,
      name,
      origin.checkout,
      agentName,
      now,
      now,
    )
  }
}

/** Ends the spans of sandboxes that went while no supervisor ran, at their last heartbeat. */
export async function watchUptimes({
  db,
  keeper,
  log,
  now,
}: Clock & { db: StateDb; keeper: Pick<KeeperClient, 'call'>; log: Logger }): Promise<void> {
  const living = JSON.stringify((await keeper.call('list', {})).map(({ id }) => id))
  const write = (sql: string, value: string | number) => {
    try {
      db.sql(sql).run(value)
    } catch (err) {
      log.warn({ err }, 'cannot store how long colonies are up')
    }
  }
  write(
    'UPDATE uptimes SET is_up = 0 WHERE is_up AND colony_id NOT IN (SELECT value FROM json_each(?))',
    living,
  )
  const beat = () => write('UPDATE uptimes SET until_ms = ? WHERE is_up', now().getTime())
  setInterval(beat, heartbeatMs).unref()
}

export function listUptimes(db: StateDb, now: Date): Uptime[] {
  return db
    .sql(
      `SELECT colony_id AS colonyId, name, repo, agent, from_ms AS fromMs,
              iif(is_up, ?, until_ms) AS untilMs
       FROM uptimes ORDER BY rowid`,
    )
    .all(now.getTime()) as unknown as Uptime[]
}
