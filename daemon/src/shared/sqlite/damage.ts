import { existsSync, globSync, renameSync, statSync } from 'node:fs'
import { DatabaseSync } from 'node:sqlite'
import type { Layout } from '../system/index.ts'

/** Reading every page of a larger file would slow each start. Its schema is still checked. */
const maxCheckedBytes = 128 * 1024 * 1024
const damageCodes = { corrupt: 11, notADatabase: 26 }

export interface FlawedDatabase {
  path: string
  /** Such as "is empty". */
  flaw: string
  /** What cannot be had again without it. */
  loss: string
}

/** The databases of a home that are damaged, or have gone although they were in use. It only reads. */
export function findFlawedDatabases({
  database,
  agentDatabase,
  storesDir,
}: Layout): FlawedDatabase[] {
  const hasWorkspaces = () => globSync('*/workspaces/*', { cwd: storesDir }).length > 0
  const hasTurns = () => ask(database, `SELECT value FROM settings WHERE key = 'agentSequence'`)
  const candidates = [
    { path: database, wasUsed: hasWorkspaces, loss: 'its users, tokens, broods and notes' },
    { path: agentDatabase, wasUsed: hasTurns, loss: 'the conversations' },
  ]
  return candidates.flatMap(({ path, wasUsed, loss }) => {
    const absence = findAbsence(path)
    const flaw = absence ? wasUsed() && absence : findDamage(path)
    return flaw ? { path, flaw, loss } : []
  })
}

/** Puts a blank database in its place, which is not taken for a lost one. Gives where the old went. */
export function setAside(path: string): string | undefined {
  const kept = `${path}.${new Date().toISOString().replace(/\W/g, '')}.damaged`
  const parts = ['-shm', '-wal', ''].filter((suffix) => existsSync(path + suffix))
  for (const suffix of parts) renameSync(path + suffix, kept + suffix)
  using blank = new DatabaseSync(path)
  blank.exec('PRAGMA journal_mode = WAL')
  return parts.includes('') ? kept : undefined
}

/** 0 for a database that has never been migrated. */
export const readVersion = (path: string): number => Number(ask(path, 'PRAGMA user_version') ?? 0)

function findAbsence(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false })
  return !stats ? 'is missing' : stats.size === 0 ? 'is empty' : undefined
}

function findDamage(path: string): string | undefined {
  try {
    using database = new DatabaseSync(path, { readOnly: true })
    const first = (sql: string) => Object.values(database.prepare(sql).get() ?? {})[0]
    const hasTables = first("SELECT count(*) FROM sqlite_schema WHERE name = 'colonies'") !== 0
    if (!hasTables && first('PRAGMA user_version') !== 0) return 'has lost its tables'
    const isSound = statSync(path).size > maxCheckedBytes || first('PRAGMA quick_check(1)') === 'ok'
    return isSound ? undefined : 'is damaged'
  } catch (error) {
    // A full disk or a lock is no damage, and is reported by whoever opens the file next.
    const { errcode = 0 } = error as { errcode?: number }
    return Object.values(damageCodes).includes(errcode & 0xff) ? 'is damaged' : undefined
  }
}

/** Opening an empty file would have SQLite delete the log beside it, which may hold all the data. */
function ask(path: string, sql: string) {
  if (findAbsence(path)) return undefined
  try {
    using database = new DatabaseSync(path, { readOnly: true })
    return Object.values(database.prepare(sql).get() ?? {})[0]
  } catch {
    return undefined
  }
}
