// Finds out what would be lost with a removed colony, by comparing all that it holds with the user's
// repository as it is now. Start at describe.ts.
export { describeUnmerged } from './describe.ts'
