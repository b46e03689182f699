import type { ChangeCounts, ColonyConflict, Warning } from '#proto'
import { recordPart, type Colony } from '../../colonies/index.ts'

/** All unset until the first look has found something. */
interface Findings {
  changes?: ChangeCounts
  tree?: string
  conflicts?: ColonyConflict[]
  conflictWarning?: Warning
  /** Unset while HEAD is on the commit that it started from, and on the colony's own branch. */
  head?: string
  branch?: string | null
}

export const findings = recordPart<Findings>()

export const findingsOf = findings.of

/** For a colony that is restored: those that it conflicted with may have gone. */
export const noConflicts: Findings = { conflicts: [] }

/** Where the colony's git was at the last look. */
export function placeOf(colony: Pick<Colony, 'record'>): { head: string; branch: string | null } {
  const { origin, name } = colony.record
  const { head = origin.commit, branch = `colony/${name}` } = findingsOf(colony)
  return { head, branch }
}
