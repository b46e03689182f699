import type { AuditEntry, Page, Params } from '#proto'
import type { StateDb } from '../state/index.ts'

const keptEntries = 1_000_000
const maxInputLength = 500

type Action = Pick<AuditEntry, 'user' | 'via' | 'address' | 'action' | 'requestId'> & {
  input?: object
  error?: string
}

/** Called before the action, so that one which ends the daemon is there too. Gives its id. */
export function recordAction(db: StateDb, { input = {}, error, ...who }: Action): number {
  const { name, id, password, oldPassword, stdin, ...rest } = input as Record<string, unknown>
  const target = name ?? id
  const entry: Omit<AuditEntry, 'id'> = {
    ...who,
    at: new Date().toISOString(),
    target:
      typeof target === 'string' || typeof target === 'number'
        ? String(target).slice(0, 200)
        : null,
    input: JSON.stringify({
      ...rest,
      ...(password !== undefined && { password: '[changed]' }),
    }).slice(0, maxInputLength),
    error: error ?? null,
  }
  let entryId = 0
  db.commit(null, () => {
    entryId = Number(
      db.sql('INSERT INTO audit (entry) VALUES (?)').run(JSON.stringify(entry)).lastInsertRowid,
    )
    db.sql('DELETE FROM audit WHERE id <= ?').run(entryId - keptEntries)
  })
  return entryId
}

export function recordFailure(db: StateDb, id: number, code: string): void {
  db.commit(null, () =>
    db.sql(`UPDATE audit SET entry = json_set(entry, '$.error', ?) WHERE id = ?`).run(code, id),
  )
}

export function listAudit(db: StateDb, { user, cursor, limit }: Params<'audit'>): Page<AuditEntry> {
  const rows = db
    .sql(
      `SELECT id, entry FROM audit WHERE id < ?1 AND (?2 IS NULL OR entry ->> 'user' = ?2) ORDER BY id DESC LIMIT ?3`,
    )
    .all(cursor || Number.MAX_SAFE_INTEGER, user ?? null, limit + 1)
  const items = rows
    .slice(0, limit)
    .map(({ id, entry }) => ({ id, ...JSON.parse(String(entry)) }) as AuditEntry)
  return {
    items,
    pagination: {
      cursor: String(items.at(-1)?.id ?? cursor ?? 0),
      hasMore: rows.length > limit,
      limit,
    },
  }
}
