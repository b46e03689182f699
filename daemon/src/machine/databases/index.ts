// Knows each kind of database that a colony can have: what it refuses, how an app finds it, and
// the commands that make and run it. Start at engine.ts.
export { copySqlite } from './copy-sqlite.ts'
export type { Engine } from './engine.ts'
export { engineOf, requireDatabase } from './engines.ts'
