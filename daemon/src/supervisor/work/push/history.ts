import type { Colony } from '../../colonies/index.ts'
import type { StateDb } from '../../state/index.ts'

/** The work that a branch last received from a colony. */
type Pushed = Record<'remote' | 'branch' | 'base' | 'tree', string>

/** Newest first. */
export function listPushes({ id }: Colony, db: StateDb): Pushed[] {
  const select =
    'SELECT remote, branch, base, tree FROM pushes WHERE colony_id = ? ORDER BY rowid DESC'
  return db.sql(select).all(id) as Pushed[]
}

export function notePush({ id }: Colony, pushed: Pushed, db: StateDb): void {
  const insert = db.sql('INSERT OR REPLACE INTO pushes VALUES (?, ?, ?, ?, ?)')
  db.commit(null, () => void insert.run(id, pushed.remote, pushed.branch, pushed.base, pushed.tree))
}
