import { ColonyError, type Changes, type Checkpoint, type Diff, type Warning } from '#proto'
import type { Origin } from '../../shared/git/index.ts'
import type { ColonySpec, Workspace } from './colony.ts'

/** A workspace's files at one moment, as a tree in the store, and the commit they grew from. */
export interface Snapshot {
  base: string
  tree: string
}

/** The files that a checkpoint holds, and its place in the conversation. */
export type SavedState = Snapshot & Pick<Checkpoint, 'entryId'>

/** Only the paths that differ between the two trees are written, so other edits stay. */
export interface Move {
  from: Snapshot
  to: Snapshot
}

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
}

/** One of the agent's commits. */
export interface OwnCommit {
  tree: string
  message: string
  authorDate: string
}

/** The files that a colony gets from the checkout although git does not bring them. */
export interface LocalFiles {
  paths: string[]
  failures: Warning[]
}

/**
 * One colony's files, for whoever holds their lock. The lock keeps out Colony's other operations,
 * not the agent or an install. A call that takes a `sandbox` runs git in it, since git on the host
 * must never open a `.git` that an agent can write.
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
  /** Copies what `findLocalFiles` found, and says what will not work inside. */
  bringLocalFiles(colony: ColonySpec, found: LocalFiles): Promise<Warning[]>

  /** Copies the files into the store as they are now, whether or not the colony runs. */
  snapshot(): Promise<Snapshot>
  /** Takes a snapshot, and keeps it until the workspace is dropped. */
  checkpoint(label: string, entryId?: number): Promise<Checkpoint>
  /** Keeps the commit with which the colony's task in a brood ended. */
  keepTaskCommit(commit: string): Promise<void>
  /** All that the colony changed, committed or not. Its two trees keep this state for `readHunks`. */
  changes(selection: DiffSelection): Promise<Changes>
  /** The same with one patch. */
  diff(selection: DiffSelection): Promise<Diff>
  /** Names the edits that a snapshot leaves out because they are inside submodules. */
  warnOfSubmoduleEdits(snapshot: Snapshot): Promise<string[]>

  /** The commit that the workspace's changes are measured from. */
  base(): Promise<string>
  setBase(commit: string): Promise<void>
  /** Writes another state of the files, and gives warnings. `from` should be in a checkpoint. */
  move(move: Move): Promise<string[]>
  /** Tells the colony's own `.git` that its base has moved. If it cannot now, the next start does. */
  catchUpGit(sandbox: ColonySpec): Promise<void>
  /** The commits on the agent's branch since `base`, oldest first. None if that branch has left it. */
  readCommits(sandbox: ColonySpec, base: string): Promise<OwnCommit[]>
  /** Brings what a commit of the colony's own `.git` adds to `known` into the store. */
  importCommit(sandbox: ColonySpec, commit: string, known: string): Promise<void>

  /** Copies for a fork all that the snapshot `tree` lacks: ignored files, data, and perhaps its git. */
  packForFork(parent: ColonySpec, forkId: string, tree: string, withGit: boolean): Promise<string[]>
  /** Moves what `packForFork` gave into the fork, in which nothing has run yet. */
  unpackFromParent(parent: Workspace, packed: string[]): Promise<void>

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
