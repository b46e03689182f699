import type { Colony } from '../../colonies/index.ts'

/** The work that a branch last received from a colony. */
type Pushed = Record<'remote' | 'branch' | 'base' | 'tree', string>

/** Newest first. */
export function listPushes({ context, id }: Colony): Pushed[] {
  const select =
    'SELECT remote, branch, base, tree FROM pushes WHERE colony_id = ? ORDER BY rowid DESC'
  return context.store.sql(select).all(id) as Pushed[]
}

export function notePush({ context: { store }, id }: Colony, pushed: Pushed): void {
  const insert = store.sql('INSERT OR REPLACE INTO pushes VALUES (?, ?, ?, ?, ?)')
  store.commit(
    null,
    () => void insert.run(id, pushed.remote, pushed.branch, pushed.base, pushed.tree),
  )
}
