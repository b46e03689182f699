import { ColonyError } from '#proto'

/** Where a colony starts from. */
export interface Origin {
  /** The real path of the repository's top folder. */
  checkout: string
  commit: string
  /** The merge target: `--from` if that is a local branch, else the current branch or bookmark. */
  branch: string | null
}

export function onSeveralRemotes(branch: string, names: string[]): ColonyError {
  return new ColonyError('unknown_revision', `Several remotes have a branch named "${branch}".`, {
    hint: `Give --from one of: ${names.join(', ')}`,
  })
}
