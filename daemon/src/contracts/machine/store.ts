import type { Readable } from 'node:stream'
import type { ChangedFile, Checkpoint, Hunk, LineComment, Page, Params, SyncConflict } from '#proto'
import type { CommitDraft } from '../../shared/git/index.ts'
import type { Workspace } from './colony.ts'
import type { Labels, Line, OwnCommit, Position, SavedState, Snapshot } from './line.ts'
import type { Footprint } from './watch.ts'

/** One path that differs between two trees. An entry is `MODE OBJECT`, or null for no file. */
export interface Change {
  path: string
  before: string | null
  after: string | null
}

/** A merged tree. The files that `conflicts` names have git's markers in it, where they can. */
export interface MergedTree {
  tree: string
  conflicts: string[]
}

export interface Trees {
  fromTree: string
  toTree: string
}

/** One project's commits and trees. Paths are spelled as in git's output: see `readablePath`. */
export interface ProjectStore {
  /** Copies a commit from the user's repository. */
  fetch(commit: string): Promise<void>
  /** A git pack of what `commit` adds to the commits in `known`. */
  exportCommit(commit: string, known: string[]): Readable
  /** The LFS objects that the store has for the files which these changes bring. */
  listLfsObjects(changes: Change[]): Promise<string[]>
  readLfsObject(id: string): Readable

  commit(draft: CommitDraft): Promise<string>
  /** With `writeCommit`, it lets the caller sign a commit. */
  readObject(type: 'commit' | 'tree', id: string): Promise<Buffer>
  writeCommit(content: Buffer): Promise<string>

  treeOf(commit: string): Promise<string>
  subjectOf(commit: string): Promise<string>
  /** A file's mode, if the tree has the path. */
  modeOf(tree: string, path: string): Promise<string | undefined>
  isAncestor(older: string, newer: string): Promise<boolean>
  /** The first commits of its history. None if the store lacks it. */
  listRoots(commit: string): Promise<string[]>
  mergeBase(one: string, other: string): Promise<string | undefined>

  listChanges(from: string, to: string): Promise<Change[]>
  /** For people: with renames and line counts. */
  describeChanges(from: string, to: string): Promise<ChangedFile[]>
  footprintOf(from: string, to: string): Promise<Footprint>
  readHunks(params: Omit<Params<'hunks'>, 'name'>): Promise<Page<Hunk>>
  quoteLine(
    trees: Trees,
    place: Pick<LineComment, 'path' | 'side' | 'line'>,
  ): Promise<Pick<LineComment, 'path' | 'quote'>>

  /** Merges two trees that grew from the commit `base`, whatever their real ancestry. */
  mergeTrees(base: string, ours: string, theirs: string): Promise<MergedTree>
  /** Merges by ancestry. Gives the tree, or nothing if they conflict. */
  mergeCommits(ours: string, theirs: string): Promise<string | undefined>
  /** The colony's own commits, oldest first. */
  listCommits(line: Line): Promise<OwnCommit[]>
  /** The same commits and edits on top of `tip`. A commit that conflicts has the markers too. */
  rebaseLine(
    line: Line,
    tip: string,
    labels: Labels,
  ): Promise<{ to: Position; conflicts: SyncConflict[] }>
  /** A commit that has all of a colony's work, for another colony to build on. */
  commitWork(line: Line, name: string): Promise<string>
  /** The snapshot's changes on top of the commit `tip`, with conflicts that a person can read. */
  rebaseTree(
    snapshot: Snapshot,
    tip: string,
    labels: Labels,
  ): Promise<{ tree: string; conflicts: SyncConflict[] }>
  /** The files in which the markers of an earlier sync with `target` still stand. */
  findUnresolved(snapshot: Snapshot, target: string): Promise<SyncConflict[]>
  /** The files that have gained conflict markers. */
  listMarkedFiles(from: string, to: string): Promise<string[]>
  /** `tree`, with the files that Colony has put in the workspace as they are in `base`. */
  withoutOwnFiles(workspace: Workspace, base: string, tree: string): Promise<string>

  /** Oldest first. */
  listCheckpoints(workspace: Workspace): Promise<Checkpoint[]>
  findCheckpoint(workspace: Workspace, id: string): Promise<SavedState | undefined>
}
