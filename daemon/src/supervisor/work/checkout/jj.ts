import { hiddenGitDir, isJjCheckout, toolFailure, userJj } from '../../../shared/git/index.ts'
import type { Environment } from '../../../shared/system/index.ts'

/** Without a `.git`, jj does not keep its bookmarks and git's branches in step by itself. */
export async function syncBookmarks(
  environment: Environment,
  project: string,
  direction: 'export' | 'import',
): Promise<void> {
  if (hiddenGitDir(project) === undefined) return
  const { failed, stderr } = await userJj(environment, project)(['git', direction])
  if (failed) throw toolFailure('jj', stderr)
}

/** The user's name and email as jj has them, in the form of git's flags. */
export async function readJjIdentity(environment: Environment, project: string): Promise<string[]> {
  if (!isJjCheckout(project)) return []
  const flags = []
  for (const key of ['user.name', 'user.email']) {
    const { stdout } = await userJj(environment, project)(['config', 'get', key])
    if (stdout) flags.push('-c', `${key}=${stdout}`)
  }
  return flags
}
