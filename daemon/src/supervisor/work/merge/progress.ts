import type { ColonyError, MergeProgress } from '#proto'
import type { Colony } from '../../colonies/index.ts'

/** It rides along with every change of the colony. */
const maxOutputLines = 30

export interface CheckFailure {
  step: string
  output: string[]
}

export const isUnderWay = (progress: MergeProgress | undefined): boolean =>
  progress !== undefined && progress.state !== 'merged' && progress.state !== 'failed'

export function report(
  colony: Colony,
  news: Pick<MergeProgress, 'state'> & Partial<MergeProgress>,
) {
  if (colony.record.removedAt !== null) return
  const queuedAt = colony.record.merge?.queuedAt ?? new Date().toISOString()
  colony.observe({
    merge: { queuedAt, step: null, commit: null, error: null, output: [], ...news },
  })
}

/** To have had nothing to merge is no failure of the colony's, so what was shown before stays. */
export function reportFailure(colony: Colony, error: ColonyError, earlier?: MergeProgress): void {
  if (error.code === 'nothing_to_merge' && colony.record.removedAt === null) {
    return colony.observe({ merge: earlier?.state === 'merged' ? earlier : undefined })
  }
  const failure = error.code === 'check_failed' ? (error.details as CheckFailure) : undefined
  const output = failure?.output.slice(-maxOutputLines) ?? []
  report(colony, { state: 'failed', error: error.message, step: failure?.step ?? null, output })
}
