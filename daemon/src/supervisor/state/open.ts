import { ColonyError } from '#proto'
import { findFlawedDatabases, readVersion } from '../../shared/sqlite/index.ts'
import type { Layout } from '../../shared/system/index.ts'
import { StateDb } from './state-db.ts'

/** Opens the state, unless a database has been damaged or lost. Then nothing is changed. */
export function openState(layout: Layout): StateDb {
  const [found] = findFlawedDatabases(layout)
  if (found) {
    const { path, flaw, loss } = found
    throw new ColonyError('wrong_state', `${path} ${flaw}. Nothing has been deleted.`, {
      hint: `Put back a copy of it. Or keep every colony's work, and go on without ${loss}: colony rebuild`,
    })
  }
  const db = new StateDb(layout.database)
  if (db.setting('agentSequence') && !readVersion(layout.agentDatabase)) forgetTurns(db)
  return db
}

/** A new `agents.db` knows no turn, so none that the records call open would ever end. */
function forgetTurns(db: StateDb): void {
  db.commit(null, () => {
    db.sql(`DELETE FROM requests WHERE request ->> '$.brood' IS NULL`).run()
    db.sql(
      `UPDATE colonies SET record = json_remove(
         json_set(record, '$.agent.state', 'none', '$.agent.isQueued', json('false'), '$.agent.unseen', NULL),
         '$.conversationAt', '$.inheritedUpTo'
       )`,
    ).run()
  })
}
