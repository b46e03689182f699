// Runs plans of tasks, each in a colony of its own. rules/engine.ts decides what is due, as a pure
// function, and runner.ts carries that out. Start at broods.ts.
export { Broods } from './broods.ts'
export { mergeBrood } from './merge.ts'
export { runPlan, spawnAttempts } from './start.ts'
export { pick } from './pick.ts'
