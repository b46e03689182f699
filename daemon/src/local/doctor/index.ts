// Tries each thing that Colony needs of a machine, and names the fix for what fails. Start at diagnose.ts.
export type { Check } from './check.ts'
export { diagnose } from './diagnose.ts'
