import type { Origin } from '../../shared/git/index.ts'
import type { Workspace } from './colony.ts'

/** Lets the supervisor get its records back from the disk. */
export interface Salvage {
  /** Keeps the text beside the workspace. False if the store has no place for that workspace. */
  writeManifest(workspace: Workspace, manifest: string): Promise<boolean>
  /** The workspaces on the disk that are neither among these ids nor on the list of spares. */
  listStrays(knownIds: string[]): Promise<Stray[]>
}

/** A workspace that no record names. */
export interface Stray {
  id: string
  /** Where its files are, to show to the user. */
  path: string
  /** A `spare` has never been a colony. An `unused` one seems so too, but nothing proves it. */
  kind: 'colony' | 'spare' | 'unused'
  createdAt: string
  removedAt: string | null
  manifest: string | undefined
  /** Its `checkout` is empty, and so is its `store` unless `hasStore`. */
  workspace: Workspace
  hasStore: boolean
  /** These two are what its files give away. */
  name?: string
  origin?: Origin
}
