// Tells a colony's own work from that of others, by ancestry, and reads and moves its git. Git on the
// host never opens a `.git` that an agent can write, so that is done with plain files. Start at
// own-work.ts.
export { findAncestry, withoutMissing } from './ancestry.ts'
export { commitWork, listCommits, rebaseLine, reparent } from './commits.ts'
export {
  awaitIdleGit,
  operationFiles,
  readGitFile,
  readHead,
  readMergeHeads,
  readRef,
  readUnfinished,
} from './git-files.ts'
export { moveHead, ownBranchOf, progressOf } from './move-head.ts'
export { addMark, changeNotes, readNotes, type LandingNote, type LineNotes } from './notes.ts'
export { importCommit, withOwnObjects } from './objects.ts'
export { ownExcludes, replaceIndex } from './own-index.ts'
export {
  findOwnWork,
  inheritLine,
  requireNotes,
  startLine,
  takeTargets,
  type LineScope,
} from './own-work.ts'
export { noteReleased } from './released.ts'
export { headersOf, parseCommit } from './rules/raw-commit.ts'
export { noteFetched } from './targets.ts'
