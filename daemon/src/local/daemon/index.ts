// How a command finds the supervisor, starts it and ends it. Start at local.ts.
export { LocalDaemon } from './local.ts'
