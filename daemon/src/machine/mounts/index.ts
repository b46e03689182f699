// Decides what a colony sees of the host: files, variables and names. The keeper carries it out.
// Start at mounts.ts.
export { colonyDirs, prepareDirs, writeHosts, type ColonyDirs } from './dirs.ts'
export { planMounts } from './mounts.ts'
export { expandHome } from './paths.ts'
export { inside } from './rules/places.ts'
export { inheritedVariables } from './rules/variables.ts'
