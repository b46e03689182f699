// Keeps beside each workspace what is needed to rebuild its record, and finds the workspaces that
// have none. Start at salvage.ts.
export { markAsSpare, useOf } from './use.ts'
export { salvageOf } from './salvage.ts'
