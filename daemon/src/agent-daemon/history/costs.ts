import type { TurnCost } from '#proto'
import type { Database } from '../../shared/sqlite/index.ts'
import type { Journal } from '../journal.ts'
import type { Records } from '../records.ts'
import type { Session } from '../schema.ts'

/** Every turn's cost, from its session or from what `dropConversation` kept of that. */
export function listCosts(database: Database, records: Records): TurnCost[] {
  const kept = database.prepare('SELECT body FROM kept_costs').all()
  return kept
    .map(({ body }) => JSON.parse(String(body)) as TurnCost)
    .concat(records.sessions().flatMap(costOf))
    .sort((a, b) => a.at.localeCompare(b.at))
}

/** Deletes all that was said in a colony, and keeps what it cost. */
export function dropConversation(database: Database, journal: Journal, colonyId: string): void {
  const run = (sql: string) => database.prepare(sql).run(colonyId)
  journal.write(() => {
    const sessions = journal.records.sessionsOf(colonyId)
    for (const cost of sessions.flatMap(costOf)) {
      database.prepare('INSERT INTO kept_costs VALUES (?, ?)').run(cost.id, JSON.stringify(cost))
    }
    run(
      'DELETE FROM words WHERE rowid IN (SELECT sequence FROM updates WHERE colony_id = ? AND said IS NOT NULL)',
    )
    run('DELETE FROM approvals WHERE session_id IN (SELECT id FROM sessions WHERE colony_id = ?)')
    for (const table of ['grants', 'sessions']) run(`DELETE FROM ${table} WHERE colony_id = ?`)
    run('DELETE FROM colonies WHERE id = ?')
    if (sessions.length > 0) journal.dropUpdates(colonyId)
  })
}

/** A prompt that never reached its agent is no turn, and must not make a total uncertain. */
function costOf(session: Session): TurnCost[] {
  const { id, colonyId, agent, user, agentSessionId, modelId, result, usage } = session
  const { tokens = null, costUsd = null } = result ?? usage ?? {}
  if (session.isInherited || (!agentSessionId && !tokens && costUsd === null)) return []
  const at = session.endedAt ?? session.lastActivityAt
  const outcome = result?.outcome ?? 'running'
  return [{ id, colonyId, agent, user, model: modelId ?? null, at, outcome, tokens, costUsd }]
}
