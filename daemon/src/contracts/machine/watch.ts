import type { ChangeCounts } from '#proto'
import type { Snapshot } from './line.ts'

/** Where one tree differs from another. Paths are spelled as in git's output. */
export interface Footprint {
  /** Each changed file's `MODE OBJECT`, or null if it has gone. A rename is two of these. */
  files: Map<string, string | null>
  /** Those files, and the folders that have gone: git takes that for a rename of the folder. */
  paths: Set<string>
  /** The folders above them. */
  folders: Set<string>
}

/** A snapshot, with how it differs from its base. */
export interface Work extends Snapshot {
  head: string
  branch: string | null
  footprint: Footprint
  counts: ChangeCounts
}

/** Follows what one colony has changed. Calls on it must not overlap. */
export interface WorkWatch {
  /** Set while there are no inotify watches to be had. */
  readonly isBlind: boolean
  /** Whether a look could find anything. It starts no process. */
  hasNews(): Promise<boolean>
  /** Gives nothing if what was heard of turns out to be no work, such as a write to a log. */
  look(): Promise<Work | undefined>
  /** Has the next look find its own work anew, as after a move of the target. */
  doubt(): void
  /** Gives all the inotify watches back. The next look starts afresh. */
  reset(): void
}
