import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Change, Workspace } from '../../../contracts/machine/index.ts'
import { Git, readablePath } from '../../../shared/git/index.ts'
import type { Environment } from '../../../shared/system/index.ts'
import { unknownSubmoduleCommit } from './refusals.ts'

/** A pointer to a commit that was made in the colony would lead nowhere for anybody else. */
export async function checkSubmodulePointers(
  environment: Environment,
  workspace: Workspace,
  changes: Change[],
): Promise<void> {
  for (const { path, after } of changes) {
    const [mode, commit = ''] = after?.split(' ') ?? []
    const theirs = join(workspace.checkout, readablePath(path))
    if (mode !== '160000' || !existsSync(join(theirs, '.git'))) continue
    if ((await Git.asUser(environment, theirs).ask(['cat-file', '-e', commit])) === undefined) {
      throw unknownSubmoduleCommit(readablePath(path), commit, workspace.path)
    }
  }
}
