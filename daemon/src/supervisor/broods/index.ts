// Runs plans of tasks, each in a colony of its own. rules/engine.ts decides what is due, as a pure
// function, and runner.ts carries that out. Start at broods.ts.
export { Broods } from './broods.ts'
export { membershipOf, roleOf, siblingsOf } from './members.ts'
export { mergeBrood, type BroodMergePorts } from './merge.ts'
export { pick, type PickPorts } from './pick.ts'
export { runPlan, spawnAttempts, type StartPorts } from './start.ts'
