// Gives each colony a workspace with a `.git` of its own, backed by its project's store, and
// owns the lock on it. Start at workspaces.ts, then held.ts.
export { findCheckpoint, listCheckpoints } from './checkpoints.ts'
export { gitOnFiles } from './git-config.ts'
export { HeldWorkspace } from './held.ts'
export { keepIgnored } from './ignored.ts'
export { copyNotes, listLeftovers } from './leftovers.ts'
export { listLfsObjects } from './lfs.ts'
export { noteMerge, noteUnmerge } from './merges.ts'
export { move } from './move.ts'
export { describeRetired, dropWorkspace, retireWorkspace } from './retire.ts'
export { workspaceMounts, Workspaces } from './workspaces.ts'
