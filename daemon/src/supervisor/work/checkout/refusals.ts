import { ColonyError } from '#proto'
import { listFiles, readablePath } from '../../../shared/git/index.ts'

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
