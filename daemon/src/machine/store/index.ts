// A project's store: the commits and trees of all its colonies, and what can be worked out from
// them without touching a file. Start at store.ts.
export { conversionsOf, formatConfig, gitOnFiles, keepSettings } from './git-config.ts'
export { InUse } from './in-use.ts'
export { listMarkedFiles, withoutOwnFiles } from './never-land.ts'
export { isSubmodule, placesOf, stageOf, submoduleOf, workspaceIdsIn } from './places.ts'
export { addPrivateFiles, readPrivateFiles } from './private-files.ts'
export { rebaseTree } from './rebase-tree.ts'
export { Store } from './store.ts'
export {
  applyChanges,
  blobsOf,
  changesIn,
  fixedCommit,
  listChanges,
  mergeTrees,
  readFootprint,
  setEntries,
  treeOf,
  withEntries,
} from './trees.ts'
export { findUnresolved } from './unresolved.ts'
