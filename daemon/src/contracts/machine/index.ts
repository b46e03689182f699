// What the supervisor may ask of a machine, which has the colonies' files. Start at machine.ts.
export {
  newColonyId,
  noToolset,
  type ColonySpec,
  type PackageManager,
  type Source,
  type Toolset,
  type Workspace,
} from './colony.ts'
export {
  forkFailure,
  type ColonyFiles,
  type DiffSelection,
  type FirstChanges,
  type LocalFiles,
} from './files.ts'
export type {
  CheckpointFacts,
  Labels,
  Line,
  Lineage,
  Merged,
  Move,
  OwnCommit,
  Position,
  SavedState,
  Snapshot,
  Targets,
} from './line.ts'
export { lossError, type Loss } from './loss.ts'
export {
  machineContractVersion,
  type AgentFolders,
  type Cleanup,
  type ColonyRefs,
  type EnvSetting,
  type Machine,
  type MachineRecords,
} from './machine.ts'
export type { Spare, SparePool, SpareSource } from './pool.ts'
export {
  databaseJob,
  limitsOf,
  type DatabaseCommands,
  type DatabaseServer,
  type FailedCommand,
  type Sandboxes,
  type SetupStep,
  type ShellOptions,
} from './sandboxes.ts'
export type { Change, MergedTree, ProjectStore, Trees } from './store.ts'
export type { Footprint, Work, WorkWatch } from './watch.ts'

export type { Salvage, Stray } from './salvage.ts'
