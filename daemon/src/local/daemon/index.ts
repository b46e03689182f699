// How a command finds the supervisor, starts it and ends it. Start at local.ts.
export type { Report } from './launch.ts'
export { LocalDaemon } from './local.ts'
