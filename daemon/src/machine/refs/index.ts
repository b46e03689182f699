// Gives a colony's git its own branch, the user's refs and remotes, and a way to fetch. Start at
// refs.ts.
export { GitFolder } from './git-folder.ts'
export { findPresent } from './history.ts'
export { nameBranch, noteOwnBranch, placeholderOf, readOwnBranch } from './own-branch.ts'
export { Refs } from './refs.ts'
export { parsePackedRefs } from './rules/ref-list.ts'
