// Gives each colony a `jj` that shows its git as a stack of changes. The host only installs it
// (install.ts). What runs inside the colony starts at command/main.ts.
export { makeJjFolder, replaceSharedJj, usesSharedJj } from './folder.ts'
export { installJj } from './install.ts'
