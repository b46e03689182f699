import type { MergeProgress } from '#proto'
import { recordPart } from '../../colonies/index.ts'
import type { BranchMove } from '../checkout/move-branch.ts'
import type { OwnEdit } from '../checkout/overwrites.ts'

/** A merge that has landed, with the base that the colony had until then. */
export interface Landing extends BranchMove {
  earlierBase: string
  /** The user's uncommitted edits that it brought too. `unmerge` leaves them in the checkout. */
  ownEdits?: OwnEdit[]
  /** What described it. */
  task: string | null
}

/** A move of the target that is being carried out, and what the record says once it is done. */
export interface PendingMove {
  move: BranchMove
  /** For a merge: the colony's last commit that it has. */
  head?: string
  landings?: Landing[]
  task: string | null
}

interface MergeRecord {
  merge?: MergeProgress
  /** The merges that `unmerge` can take back, oldest first. */
  landings?: Landing[]
  pendingMove?: PendingMove
}

export const merges = recordPart<MergeRecord>()

export const mergesOf = merges.of
