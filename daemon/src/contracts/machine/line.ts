import type { Signature } from '../../shared/git/index.ts'

/** A workspace's files at one moment, as a tree in the store, and the commit that they are measured from. */
export interface Snapshot {
  base: string
  tree: string
}

/** Where a colony's git is, and what its files are. */
export interface Position {
  head: string
  /** Null when HEAD is detached. Unset, it stands for the colony's own branch. */
  branch?: string | null
  tree: string
  /** The files in `.git` of a merge or rebase that is under way, with one character a byte. */
  operation?: Record<string, string>
}

/** A colony's work: the commits from `fork` to `head`, and the edits from there to `tree`. */
export interface Line extends Snapshot, Position {
  branch: string | null
  /**
   * The newest commit below `head` that is not the colony's own. `base` differs from it only where
   * the colony's own merges make a difference.
   */
  fork: string
  /** What git has left half done. Its commits are then not all in the line. */
  unfinished: 'rebase' | 'am' | 'cherry-pick' | null
  /** It started on a commit that shares no history with the target, as can be in a shallow clone. */
  isUnrelated?: true
  /** How often Colony has synced or rewound it. */
  moves: number
}

export interface CheckpointFacts {
  entryId: number | null
  /** What would have described a merge then. */
  task: string | null
}

/** The files and commits that a checkpoint holds, and its place in the conversation. */
export type SavedState = Snapshot & Position & CheckpointFacts

/** Only the paths that differ between the two trees are written, so other edits stay. */
export interface Move {
  from: Position
  to: Position
  /** For git's reflog. */
  reason: string
  /** What conflict markers call the new state, and an edit that is made meanwhile. */
  labels: Labels
  keepsStaged?: boolean
}

/** What the two sides of a conflict are called. */
export interface Labels {
  target: string
  colony: string
}

export interface OwnCommit {
  id: string
  /** As jj has it. It stays the same when a sync rewrites the commit. */
  changeId: string
  parents: string[]
  tree: string
  /** The commit that its tree is measured from. It is older than `fork` below a merge of the target. */
  base: string
  message: string
  author: Required<Signature>
}

/** A colony's work has landed on `branch`, which went `from` one commit `to` another. */
export interface Merged {
  branch: string
  from: string
  to: string
  /** The commit that has the colony's files as they were merged, and nothing else. */
  base: string
  /** The colony's last commit before that. */
  head: string
}

/** What a machine has to know of a listed colony to tell its own work from that of others. */
export interface Lineage {
  name: string
  target: string | null
  /** The commit that it started from. */
  start: string
  /** Only read for a workspace that an older release made, which has no note of them. */
  landings: (Omit<Merged, 'head'> & { earlierBase: string })[]
}

export interface Targets {
  tip: string | undefined
  /** With `isFetched`, the tip is from Colony's last fetch, and the user's repository may lack it. */
  upstream: { ref: string; tip: string; isFetched: boolean } | undefined
}
