import { ColonyError } from '#proto'
import { listFiles } from '../../../machine/diffs/index.ts'
import { readablePath } from '../../../shared/git/index.ts'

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

export function wouldOverwrite(checkout: string, paths: string[]): ColonyError {
  const files = paths.map(readablePath)
  const message = `That would overwrite your uncommitted work in ${checkout}: ${listFiles(files)}.`
  return new ColonyError('checkout_dirty', message, {
    hint: 'Nothing was changed. Commit, stash or move those files, then try again.',
    details: { files },
  })
}

export function midOperation(checkout: string, operation: string): ColonyError {
  return new ColonyError('checkout_dirty', `A git ${operation} is under way in ${checkout}.`, {
    hint: `Finish it, or run: git ${operation} --abort`,
  })
}

export function nothingToMerge(colony: string, message: string, warnings: string[]): ColonyError {
  return new ColonyError('nothing_to_merge', [message, ...warnings].join(' '), {
    hint:
      warnings.length > 0
        ? 'Commit them in the submodule, stage it with git add, then merge again.'
        : `Give it more to do, or remove it: colony rm ${colony}`,
  })
}

export function unknownSubmoduleCommit(
  path: string,
  commit: string,
  workspace: string,
): ColonyError {
  const message = `The submodule ${path} would point at ${commit.slice(0, 10)}, a commit that your copy of it lacks.`
  return new ColonyError('unsupported', message, {
    hint: `Nothing was changed. In your ${path}, run git fetch ${workspace}/${path} ${commit} and push that commit if it is new, then try again.`,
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
