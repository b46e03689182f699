import type { ColonyRecord } from '../colonies/index.ts'
import type { StateDb } from '../state/index.ts'

/** Gives a colony's requests, notes and history its new name, in the transaction that stores that. */
export function renameInHistory(db: StateDb, { id, name }: ColonyRecord, formerName: string): void {
  db.sql('UPDATE uptimes SET name = ? WHERE colony_id = ?').run(name, id)
  db.sql('UPDATE notes SET colony = ? WHERE colony_id = ?').run(name, id)
  // A request has only the name, which may be another colony's by now.
  db.sql(
    `UPDATE requests SET request = json_set(request, '$.colony', :name)
     WHERE request ->> '$.colony' = :formerName AND request ->> '$.brood' IS NULL
       AND NOT EXISTS (SELECT 1 FROM colonies WHERE name = :formerName AND removed_at IS NULL)`,
  ).run({ name, formerName })
}
