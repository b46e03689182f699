// The rule for which commits are not a colony's own. The host and the jj command inside a colony
// both follow it, so it imports nothing that only the host has.
import type { Merged } from '../../contracts/machine/index.ts'

interface Marks {
  marks: string[]
  parentMarks: string[]
  landings: (Merged & { isLost?: boolean })[]
}

/** Whatever one of these commits leads to is not the colony's unmerged work. */
export function commitsOfOthers({ marks, parentMarks, landings }: Marks): string[] {
  const merged = landings.flatMap(({ isLost, base, head }) => (isLost ? [] : [base, head]))
  return [...marks, ...parentMarks, ...merged]
}
