// What happens to a colony's changes: checkpoints, review, sync, rewind, fork, push, merge and
// conflict warnings. Start at work.ts. Only checkout/ and push/ touch the user's repository.
export { Conflicts } from './conflicts/conflicts.ts'
export { findOverlaps } from './conflicts/overlaps.ts'
export { findingsOf, noConflicts, placeOf } from './conflicts/record.ts'
export { mergesOf } from './merge/record.ts'
export { followRenames, parentOf } from './stack/record.ts'
export { workOf, type ColonyWork } from './work.ts'
