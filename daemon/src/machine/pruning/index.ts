// Keeps a store small: packs what snapshots write, and deletes what nothing needs. The packs that
// came from the user's repository, and LFS objects, are never touched. Start at prune.ts.
export type { PruneScope } from './needed.ts'
export { packWhenDue } from './packs.ts'
export { measureUnneeded, prune } from './prune.ts'
