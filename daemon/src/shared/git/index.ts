// Runs git and jj on the host, and reads the user's repository. Start at git.ts.
export { withEmptyIndex } from './empty-index.ts'
export { Git, isolatedVariables, joinRecords, splitRecords, toolFailure } from './git.ts'
export { findOrigin, type Origin } from './origin.ts'
export {
  allFinished,
  appearsDuring,
  bytePath,
  entryKind,
  makeFolderOnce,
  readablePath,
  readIfPresent,
  remove,
  unlessMissing,
  writeAtomically,
} from './paths.ts'
export { assertSupported } from './support.ts'
export { hiddenGitDir, isJjCheckout, userJj, type Jj } from './user-jj.ts'
export { readUserSettings, type UserSettings } from './user-settings.ts'
