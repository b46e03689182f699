// Tells a colony's own work from that of others, by ancestry, and reads and moves its git. Git on the
// host never opens a `.git` that an agent can write, so that is done with plain files. Start at
// own-work.ts.
export { findAncestry, withoutMissing } from './ancestry.ts'
export { commitWork, listCommits, rebaseLine, reparent } from './commits.ts'
export { awaitIdleGit, readGitFile, readHead, readRef } from './git-files.ts'
export { missingFrom } from './landings.ts'
export { moveHead, ownBranchOf, progressOf } from './move-head.ts'
export {
  addMark,
  changeNotes,
  holdersOf,
  readNotes,
  requireNotes,
  type LandingNote,
  type LineNotes,
} from './notes.ts'
export { importCommit, withOwnObjects } from './objects.ts'
export {
  operationFiles,
  readAutostashes,
  readMergeHeads,
  readOperation,
  readUnfinished,
  restoreOperation,
} from './operation.ts'
export { listStaged, ownExcludes, replaceIndex } from './own-index.ts'
export { findOwnWork, takeTargets, type LineScope } from './own-work.ts'
export { noteReleased } from './released.ts'
export { headersOf, parseCommit } from './rules/raw-commit.ts'
export { baseOfStack, leaveParent, markParent } from './stack.ts'
export { inheritLine, startLine } from './start.ts'
export { noteFetched } from './targets.ts'
