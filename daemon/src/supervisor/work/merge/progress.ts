import type { ColonyError, MergeProgress } from '#proto'
import type { Colony } from '../../colonies/index.ts'
import { merges } from './record.ts'

/** It rides along with every change of the colony. */
const maxOutputLines = 30

export interface CheckFailure {
  step: string
  output: string[]
}

export type Progress = Pick<MergeProgress, 'state'> & Partial<MergeProgress>

export const isUnderWay = (progress: MergeProgress | undefined): progress is MergeProgress =>
  progress !== undefined && progress.state !== 'merged' && progress.state !== 'failed'

/** Shows clients how far the merge that was queued at this time has come. */
export function reporter(colony: Colony, queuedAt: string) {
  return (news: Progress): void => {
    if (colony.record.removedAt !== null) return
    merges.observe(colony, {
      merge: { queuedAt, step: null, commit: null, error: null, output: [], ...news },
    })
  }
}

export function progressOfFailure(error: ColonyError): Progress {
  const failure = error.code === 'check_failed' ? (error.details as CheckFailure) : undefined
  const output = failure?.output.slice(-maxOutputLines) ?? []
  return { state: 'failed', error: error.message, step: failure?.step ?? null, output }
}
