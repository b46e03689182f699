import { renameSync, rmSync, writeFileSync } from 'node:fs'
import { DatabaseSync, type StatementSync } from 'node:sqlite'
import { ColonyError } from '#proto/errors'
import { readVersion } from './damage.ts'

export type Database = DatabaseSync

/**
 * Opens a database and brings it up to date. Migration N is `migrations[N - 1]`, and SQLite's
 * `user_version` is the last one applied. A released migration never changes.
 */
export function openDatabase(path: string, migrations: readonly string[]): Database {
  const database = new DatabaseSync(path)
  try {
    const version = versionOf(database)
    if (version > migrations.length) throw fromNewerRelease(path)
    database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL')
    if (version > 0 && version < migrations.length) backUp(database, `${path}.v${version}.backup`)
    migrations.slice(version).forEach((migration, index) => {
      transaction(database, () => {
        database.exec(migration)
        database.exec(`PRAGMA user_version = ${version + index + 1}`)
      })
    })
    return database
  } catch (error) {
    database.close()
    throw error
  }
}

/** For a database that another process will open, and report any other trouble with. */
export function refuseNewerDatabase(path: string, knownVersion: number): void {
  if (readVersion(path) > knownVersion) throw fromNewerRelease(path)
}

const versionOf = (database: Database) =>
  Number(database.prepare('PRAGMA user_version').get()?.user_version)

/** A copy that the release before can open. Without it, no migration runs. */
function backUp(database: Database, path: string): void {
  const draft = `${path}.draft`
  try {
    writeFileSync(draft, '', { mode: 0o600 })
    database.prepare('VACUUM INTO ?').run(draft)
    renameSync(draft, path)
  } finally {
    rmSync(draft, { force: true })
  }
}

/** All of `work` is stored, or none of it. An inner transaction joins the outer one. */
export function transaction<T>(database: Database, work: () => T): T {
  const isOpen = () => database.isTransaction
  if (isOpen()) return work()
  database.exec('BEGIN IMMEDIATE')
  try {
    const result = work()
    database.exec('COMMIT')
    return result
  } catch (error) {
    // SQLite has already rolled back after some errors, a full disk among them.
    if (isOpen()) database.exec('ROLLBACK')
    throw error
  }
}

function fromNewerRelease(path: string): ColonyError {
  return new ColonyError('unsupported', `${path} was written by a newer release of Colony.`, {
    hint: 'Upgrade Colony, or set COLONY_HOME to another folder.',
  })
}

/** Gives a function that prepares each statement only once. */
export function statementCache(database: Database): (text: string) => StatementSync {
  const statements = new Map<string, StatementSync>()
  return (text) => {
    const statement = statements.get(text) ?? database.prepare(text)
    statements.set(text, statement)
    return statement
  }
}
