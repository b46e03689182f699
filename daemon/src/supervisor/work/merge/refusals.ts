import { ColonyError } from '#proto'
import { listFiles, readablePath } from '../../../shared/git/index.ts'

export function conflicts(colony: string, target: string, paths: string[]): ColonyError {
  const files = paths.map(readablePath)
  return new ColonyError(
    'merge_conflict',
    `${colony} conflicts with ${target} in ${listFiles(files)}.`,
    {
      hint: `Nothing was changed. Resolve it after colony sync ${colony}, or have the agent do it: colony merge ${colony} --resolve`,
      details: { files },
    },
  )
}

export function nothingToMerge(colony: string, message: string, warnings: string[]): ColonyError {
  return new ColonyError('nothing_to_merge', [message, ...warnings].join(' '), {
    hint: warnings.some((warning) => warning.includes('submodules'))
      ? 'Commit them in the submodule, stage it with git add, then merge again.'
      : warnings.length > 0
        ? `Look at it: colony exec ${colony} -- git log --all --graph`
        : `Give it more to do, or remove it: colony rm ${colony}`,
  })
}

export function conflictMarkers(colony: string, paths: string[]): ColonyError {
  const files = paths.map(readablePath)
  const message = `${colony} has conflict markers in ${listFiles(files)}.`
  return new ColonyError('merge_conflict', message, {
    hint: `Nothing was changed. Resolve them, or have the agent do it: colony merge ${colony} --resolve`,
    details: { files },
  })
}

export function keptMoving(target: string): ColonyError {
  return new ColonyError('wrong_state', `${target} kept moving meanwhile.`, {
    hint: 'Nothing was changed. Try again.',
  })
}

/** How often a merge or an unmerge is planned anew because the user has moved the branch. */
export const maxAttempts = 5
