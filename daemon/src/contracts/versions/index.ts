// How the supervisor works with a keeper or an agent daemon of another release. Start at versions.ts.
export { CallGate } from './gate.ts'
export { firstRelease, requireSupport, type Contract, type Release } from './versions.ts'
