// What happens to a colony's changes: checkpoints, review, sync, rewind, fork, push, merge and
// conflict warnings. Only checkout/ writes to the user's repository.
export type { BranchMove } from './checkout/move-branch.ts'
export {
  checkpoint,
  listCheckpoints,
  noteTurnEnd,
  saveBeforeFirstTurn,
  saveOwedCheckpoint,
} from './checkpoints.ts'
export { Conflicts } from './conflicts/conflicts.ts'
export { ancestorsOf, type Footprint } from './conflicts/rules/footprint.ts'
export { fork } from './fork.ts'
export { mend } from './merge/hand-back.ts'
export { recoverMerges } from './merge/land.ts'
export type { Landing } from './merge/plan-unmerge.ts'
export { merge, mergeInOrder } from './merge/queue.ts'
export type { OwnCommit } from './merge/strategies.ts'
export { unmerge } from './merge/unmerge.ts'
export { push } from './push/push.ts'
export { addComment, deleteComment, listComments, sendReview } from './review/comments.ts'
export { changedFiles, diff } from './review/diff.ts'
export { rewind } from './rewind.ts'
export { sync } from './sync.ts'
