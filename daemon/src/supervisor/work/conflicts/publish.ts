import { isDeepStrictEqual } from 'node:util'
import { noChanges, type ColonyConflict, type Conflict, type Warning } from '#proto'
import { findings, findingsOf } from './record.ts'
import type { Tracker } from './tracker.ts'

const maxConflicts = 20
const maxPaths = 10

interface Round {
  conflicts: Conflict[]
  /** The colonies that have not been looked at, as after a restart. What is stored of them stays. */
  unknown: Set<string>
  warning: Warning | undefined
}

/** Puts the findings in the colony's record, and so on the stream, if they are news. */
export function publish({ colony, work }: Tracker, round: Round): void {
  const { name, goal, origin } = colony.record
  const { head, branch } = findingsOf(colony)
  const { changes = noChanges, tree, conflicts = [], conflictWarning } = findingsOf(colony)
  if (goal === 'removed') return
  const patch = {
    changes: work?.counts ?? changes,
    tree: work?.counts.files === 0 ? undefined : (work?.tree ?? tree),
    conflicts: round.unknown.has(name) ? conflicts : conflictsOf(name, conflicts, round),
    conflictWarning: round.warning,
    head: work ? unless(origin.commit, work.head) : head,
    branch: work ? unless(`colony/${name}`, work.branch) : branch,
  }
  if (!isDeepStrictEqual(patch, { changes, tree, conflicts, conflictWarning, head, branch }))
    findings.observe(colony, patch)
}

function conflictsOf(name: string, stored: ColonyConflict[], { conflicts, unknown }: Round) {
  const found = conflicts
    .filter(({ colonies }) => colonies.includes(name))
    .map(({ colonies, paths }) => ({
      colony: colonies.find((other) => other !== name) ?? null,
      paths: paths.slice(0, maxPaths),
      pathCount: paths.length,
    }))
  return [...found, ...stored.filter(({ colony }) => colony !== null && unknown.has(colony))]
    .sort((one, other) => ((one.colony ?? '') < (other.colony ?? '') ? -1 : 1))
    .slice(0, maxConflicts)
}

const unless = <Value>(usual: Value, value: Value) => (value === usual ? undefined : value)
