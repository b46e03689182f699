// Gives each colony a jj workspace with a `.git` of its own, backed by one store per project, so
// that the user's repository is only ever read. Start at workspaces.ts.
export type { SavedState } from './checkpoints.ts'
export { gitOnFiles } from './git-config.ts'
export { copyNotes, listLeftovers } from './leftovers.ts'
export { copyObjects, objectIn, readOwnCommits } from './own-commits.ts'
export { syncOwnGit } from './own-git.ts'
export type { Snapshot } from './snapshot.ts'
export { Workspaces } from './workspaces.ts'
