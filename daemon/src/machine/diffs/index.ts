// Shows what a colony changed: as files, a patch, hunks or one quoted line. Start at diff.ts.
export { describeChanges } from './changes.ts'
export { diffWorkspace, listChangedFiles } from './diff.ts'
export { readHunks } from './hunks.ts'
export { quoteLine } from './quote.ts'
