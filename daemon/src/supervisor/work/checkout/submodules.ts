import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Change, Workspace } from '../../../machine/store/index.ts'
import type { Workspaces } from '../../../machine/workspaces/index.ts'
import { readablePath } from '../../../shared/git/index.ts'
import { unknownSubmoduleCommit } from '../merge/refusals.ts'

/** A pointer to a commit that was made in the colony would lead nowhere for anybody else. */
export async function checkSubmodulePointers(
  workspaces: Workspaces,
  workspace: Workspace,
  changes: Change[],
): Promise<void> {
  for (const { path, after } of changes) {
    const [mode, commit = ''] = after?.split(' ') ?? []
    const theirs = join(workspace.checkout, readablePath(path))
    if (mode !== '160000' || !existsSync(join(theirs, '.git'))) continue
    if ((await workspaces.userGit(theirs).ask(['cat-file', '-e', commit])) === undefined) {
      throw unknownSubmoduleCommit(readablePath(path), commit, workspace.path)
    }
  }
}
