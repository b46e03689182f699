import type { ColonySpec, Source, Workspace } from './colony.ts'

/** A ready colony that has no name yet. */
export interface Spare extends Pick<ColonySpec, 'id' | 'workspace' | 'toolset'> {
  ip: string
  isInstalled: boolean
}

/** What a project's spares are made from. `serial` tells one reading of it from the next. */
export interface SpareSource extends Source {
  serial: number
}

/** Keeps each project's spares ready. */
export interface SparePool {
  /** What a spawn would start from, if a pool knows that for certain. It starts no process. */
  findSource(repo: string, from: string | undefined): Promise<SpareSource | undefined>
  /**
   * A spare that is just as a new colony with this agent would be. The caller either takes it off
   * `MachineRecords.spares` as it stores the colony, or discards it.
   */
  claim(source: SpareSource, agentName: string): Promise<Spare | undefined>
  /** Starts the project's pool if need be, and holds its refill back until this is disposed of. */
  noteSpawn(source: Source): Disposable
  /** Has a workspace deleted after a crash, as a spare would be. */
  markTemporary(workspace: Workspace): Promise<void>
  /** Deletes a spare or a temporary workspace, with its sandbox. It never rejects. */
  discard(workspace: Workspace): Promise<void>
  /** Begins to discard the spares of an earlier supervisor, for which nobody can vouch any more. */
  sweep(): void
  /** Ends the pool that draws on this store, or every pool. The next spawn starts it again. */
  drain(store?: string): Promise<void>
}
