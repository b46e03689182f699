// Runs git and jj on the host, and reads the user's repository. Start at git.ts.
export { isCheckout, requireCheckout } from './checkouts.ts'
export { commitTree, isAncestor, objectIn, type CommitDraft, type Signature } from './commits.ts'
export { withEmptyIndex } from './empty-index.ts'
export { Git, joinRecords, splitRecords, toolFailure } from './git.ts'
export { addLfsObject, lfsObjectPath } from './lfs-objects.ts'
export { findOrigin } from './origin.ts'
export { packObjects, receivePack } from './packs.ts'
export {
  allFinished,
  bytePath,
  entryKind,
  makeFolderOnce,
  readablePath,
  readIfPresent,
  remove,
  unlessMissing,
  writeAtomically,
} from './paths.ts'
export { idsIn } from './rules/ids.ts'
export type { Origin } from './rules/origin.ts'
export { ancestorsOf, countsOf, listFiles } from './rules/paths.ts'
export { serverTimeouts, withConnection } from './servers.ts'
export { assertSupported } from './support.ts'
export { hiddenGitDir, isJjCheckout, userJj } from './user-jj.ts'
export { readUserSettings, type UserSettings } from './user-settings.ts'
