import { ColonyError } from '#proto'
import { listFiles, readablePath } from '../../../shared/git/index.ts'

export function hasMarkers(colony: string, paths: string[]): ColonyError {
  return conflict(`${colony} has conflict markers`, paths, 'Resolve them, then push again.')
}

export function conflictsWithBranch(colony: string, branch: string, paths: string[]): ColonyError {
  return conflict(
    `${colony} conflicts with what others have pushed to ${branch},`,
    paths,
    `Make those lines agree with theirs, or start another branch: colony push ${colony} --branch NAME`,
  )
}

export function needsSync(colony: string, paths: string[]): ColonyError {
  return conflict(`${colony} conflicts with its target`, paths, `First run: colony sync ${colony}`)
}

export function branchInUse(colony: string, branch: string): ColonyError {
  return new ColonyError(
    'name_in_use',
    `The remote has a branch ${branch} that ${colony} did not push.`,
    {
      hint: `Name another with --branch, or add to this one: colony push ${colony} --branch ${branch}`,
    },
  )
}

function conflict(cause: string, paths: string[], nextStep: string): ColonyError {
  const files = paths.map(readablePath)
  return new ColonyError('merge_conflict', `${cause} in ${listFiles(files)}.`, {
    hint: `Nothing was pushed. ${nextStep}`,
    details: { files },
  })
}
