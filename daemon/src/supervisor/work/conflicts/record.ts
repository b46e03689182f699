import type { ChangeCounts, ColonyConflict, Warning } from '#proto'
import { recordPart } from '../../colonies/index.ts'

/** All unset until the first look has found something. */
interface Findings {
  changes?: ChangeCounts
  tree?: string
  conflicts?: ColonyConflict[]
  conflictWarning?: Warning
}

export const findings = recordPart<Findings>()

export const findingsOf = findings.of

/** For a colony that is restored: those that it conflicted with may have gone. */
export const noConflicts: Findings = { conflicts: [] }
