import type { Workspaces } from '../../../machine/workspaces/index.ts'
import { hiddenGitDir, isJjCheckout, toolFailure } from '../../../shared/git/index.ts'
import type { Target } from './target.ts'

/** Without a `.git`, jj does not keep its bookmarks and git's branches in step by itself. */
export async function syncBookmarks(
  workspaces: Workspaces,
  project: string,
  direction: 'export' | 'import',
): Promise<void> {
  if (hiddenGitDir(project) === undefined) return
  const { failed, stderr } = await workspaces.userJj(project)(['git', direction])
  if (failed) throw toolFailure('jj', stderr)
}

/** The user's name and email as jj has them, in the form of git's flags. */
export async function readJjIdentity(workspaces: Workspaces, project: string): Promise<string[]> {
  if (!isJjCheckout(project)) return []
  const flags = []
  for (const key of ['user.name', 'user.email']) {
    const { stdout } = await workspaces.userJj(project)(['config', 'get', key])
    if (stdout) flags.push('-c', `${key}=${stdout}`)
  }
  return flags
}

export function warnOfWorkingCopy(project: string, target: Target, commit: string): string[] {
  if (target.checkout !== undefined || !isJjCheckout(project)) return []
  return [
    `Your jj working copy has not moved. To build on the merge: jj rebase -d ${commit.slice(0, 10)}`,
  ]
}
