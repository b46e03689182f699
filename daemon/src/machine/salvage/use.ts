import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Stray, Workspace } from '../../contracts/machine/index.ts'
import { writeAtomically } from '../../shared/git/index.ts'
import { placesOf } from '../store/index.ts'

export function markAsSpare(workspace: Workspace): Promise<void> {
  return writeAtomically(placesOf(workspace).spareMark, '')
}

/** Whether a workspace has been a colony's, by its files alone. */
export function useOf(workspace: Workspace): Stray['kind'] {
  const { manifest, spareMark, scratchIndex, checkpointRefs, retired, unfinished } =
    placesOf(workspace)
  if (existsSync(manifest)) return 'colony'
  if (existsSync(spareMark) || existsSync(unfinished)) return 'spare'
  // The first release marked nothing. It took snapshots of colonies, and never of spares.
  const signs = [scratchIndex, retired, join(workspace.store, 'git', checkpointRefs)]
  return signs.some((path) => existsSync(path)) ? 'colony' : 'unused'
}
