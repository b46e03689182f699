// The supervisor's state and its event log, in SQLite. Start at state-db.ts.
export { machineRecordsIn } from './machine-records.ts'
export { schemaVersion } from './migrations.ts'
export { openState } from './open.ts'
export * from './state-db.ts'
