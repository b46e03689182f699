// The supervisor's state and its event log, in SQLite. Start at state-db.ts.
export { machineRecordsIn } from './machine-records.ts'
export * from './state-db.ts'
