// Copies to a fork what no snapshot of its parent has: ignored files, data and git. Start at
// inherit.ts.
export { packInheritance, unpackInheritance } from './inherit.ts'
