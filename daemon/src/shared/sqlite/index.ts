// SQLite with numbered migrations, transactions and group commits. Start at database.ts.
export { findFlawedDatabases, readVersion, setAside } from './damage.ts'
export {
  openDatabase,
  refuseNewerDatabase,
  statementCache,
  transaction,
  type Database,
} from './database.ts'
export { GroupCommit } from './group-commit.ts'
export { tryLock } from './lock.ts'
