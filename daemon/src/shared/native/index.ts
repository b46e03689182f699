// What Node cannot do, or does slowly, done through the C library.
export * from './descriptors.ts'
export * from './libc.ts'
export { inBackground, niceness } from './priority.ts'
export { renameIfFree } from './rename.ts'
export * from './run.ts'
export * from './spawn.ts'
export { timeLimitVariable, type TimeLimit } from './rules/time-limits.ts'
export { watchProgram } from './watchdog.ts'
