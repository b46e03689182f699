// All that is tied to the disk of colonies, behind contracts/machine. Start at machine.ts.
export { localMachine } from './machine.ts'
