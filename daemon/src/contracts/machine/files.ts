import { ColonyError, type Changes, type Checkpoint, type Diff, type Warning } from '#proto'
import type { Origin } from '../../shared/git/index.ts'
import type { ColonySpec, Workspace } from './colony.ts'
import type { CheckpointFacts, Line, Merged, Move, Position, Snapshot, Targets } from './line.ts'

/** Which part of a colony's work to show. */
export interface DiffSelection {
  /** The default is the base of `to`. */
  from?: Snapshot | undefined
  /** The default is the files as they are now. */
  to?: Snapshot | undefined
  /** Files or folders, from the top of the repository. */
  paths?: string[] | undefined
}

/** What a new workspace has on top of its commit. */
export interface FirstChanges {
  /** The checkout's uncommitted changes. */
  withChanges: boolean
  /** A tree in the store: the files to start with, as uncommitted changes. */
  seedTree?: string
  /** Set if the commit has work that others will land: a brood's earlier tasks, or a parent colony. */
  startsOn?: 'tasks' | { parent: Workspace }
}

/** The files that a colony gets from the checkout although git does not bring them. */
export interface LocalFiles {
  paths: string[]
  failures: Warning[]
}

/**
 * One colony's files, for whoever holds their lock. The lock keeps out Colony's other operations,
 * not the agent or an install. None of these calls needs the colony to run.
 */
export interface ColonyFiles {
  /** Makes the workspace, or brings back a retired one. It can be repeated after a failure or a kill. */
  create(origin: Origin, changes: FirstChanges): Promise<void>
  /** The same, and makes the sandbox while the files are being written. Gives its address. */
  createWithSandbox(colony: ColonySpec, changes: FirstChanges, hosts: string[]): Promise<string>
  /**
   * Calls the colony's own branch `colony/NAME`, or a name like it if that is taken. It can be
   * repeated, and `createWithSandbox` does it too. A colony from before such branches keeps its own.
   */
  nameBranch(name: string): Promise<void>
  /** Gives the colony's git the user's refs as they are now. Those that the agent has changed stay. */
  updateRefs(): Promise<void>
  /** Copies what `findLocalFiles` found, and says what will not work inside. */
  bringLocalFiles(colony: ColonySpec, found: LocalFiles): Promise<Warning[]>

  /** Copies the files and commits into the store as they are now, and finds which are its own work. */
  snapshot(): Promise<Line>
  /** Takes a snapshot, and keeps it until the workspace is dropped. */
  checkpoint(label: string, facts?: CheckpointFacts): Promise<Checkpoint>
  /** Keeps the commit with which the colony's task in a brood ended. */
  keepTaskCommit(commit: string): Promise<void>
  /** All that the colony changed, committed or not. Its two trees keep this state for `readHunks`. */
  changes(selection: DiffSelection): Promise<Changes>
  /** The same with one patch. */
  diff(selection: DiffSelection): Promise<Diff>
  /** Names what a snapshot leaves out: edits inside submodules, and a branch that HEAD has left. */
  warnOfLeftOut(line: Line): Promise<string[]>

  /** The tips of the target and of its upstream. They are in the store then, and count as others' work. */
  takeTargets(): Promise<Targets>
  /** Has a commit of the store, with its history, count as the target's work or a parent's. */
  mark(commit: string, parent?: Workspace): Promise<void>
  /** Ends its tie to a parent colony. Unless that has merged, the parent's work becomes its own. */
  leaveParent(parentId: string, hasMerged: boolean): Promise<void>
  /** The commit that the whole stack's work is measured from, up to this colony's. */
  baseOfStack(line: Line): Promise<string>
  /**
   * Writes another state of the files and moves the branch, and gives warnings. `from` should be in
   * a checkpoint. An edit that is made meanwhile is kept, and a move that is cut off is finished later.
   */
  move(move: Move): Promise<string[]>
  /** Moves the colony's branch past the work that has landed. No file changes. It can be repeated. */
  noteMerge(merged: Omit<Merged, 'head'> & Partial<Merged>): Promise<void>
  /** Gives it back the commits and edits of the merge that ended at `to`. It can be repeated. */
  noteUnmerge(to: string, revert: string | null): Promise<void>
  /** Brings a commit of the colony's own `.git` into the store. */
  importCommit(commit: string): Promise<void>

  /** Copies for a fork all that the snapshot `tree` lacks: ignored files, data, and perhaps its git. */
  packForFork(parent: ColonySpec, forkId: string, tree: string, withGit: boolean): Promise<string[]>
  /** Moves what `packForFork` gave into the fork, in which nothing has run yet. `earlier` is
   * set for a fork from a checkpoint. */
  unpackFromParent(parent: Workspace, packed: string[], earlier?: Position): Promise<void>

  /** Makes a lost workspace or store again from what is left, and says in words what came back. */
  rescue(origin: Origin): Promise<string>

  /** Puts the work away and frees the rest. Nothing may be running in the workspace. */
  retire(): Promise<void>
  /** The work that would be lost with a retired workspace, in words. */
  describeUnmerged(): Promise<string | null>
  /** Deletes a retired workspace for good, with the colony's log, data and agent state. */
  drop(): Promise<void>
}

export function forkFailure(parent: string, cause: string): ColonyError {
  return new ColonyError('command_failed', `${parent} could not be copied. ${cause}`, {
    hint: 'No fork was made. Mend that, then fork again.',
  })
}
