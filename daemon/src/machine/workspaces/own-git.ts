import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { readIfPresent, type Origin, type UserSettings } from '../../shared/git/index.ts'
import { noteOwnBranch, placeholderOf } from '../refs/index.ts'
import { conversionsOf, formatConfig, isSubmodule, type Store } from '../store/index.ts'

/**
 * Gives the workspace a `.git` that borrows the store's objects and shares nothing else. It is
 * written as files, which saves the six git processes that would make the same. Its index comes
 * from the checkout.
 */
export async function createOwnGit(
  store: Store,
  workspace: Workspace,
  { commit, branch: startedFrom }: Origin,
  settings: UserSettings,
): Promise<void> {
  const gitDir = join(workspace.path, '.git')
  // `nameBranch` replaces this name. A submodule is on no branch, as in the user's checkout.
  const branch = isSubmodule(workspace) ? null : placeholderOf(workspace)
  const shallow = await readIfPresent(join(store.gitDir, 'shallow'))
  const files: Record<string, string | Buffer> = {
    HEAD: branch === null ? `${commit}\n` : `ref: refs/heads/${branch}\n`,
    config: configOf(workspace, commit, settings),
    ...(settings.localAttributes.length > 0 && { 'info/attributes': settings.localAttributes }),
    'info/exclude': Buffer.concat([settings.excludes, Buffer.from('/.jj/\n')]),
    'objects/info/alternates': `${join(store.gitDir, 'objects')}\n`,
    ...(branch !== null && { [`refs/heads/${branch}`]: `${commit}\n` }),
    ...(shallow && { shallow }),
  }
  for (const folder of ['refs', 'hooks']) await mkdir(join(gitDir, folder), { recursive: true })
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(gitDir, name)), { recursive: true })
    await writeFile(join(gitDir, name), content)
  }

  if (branch !== null) noteOwnBranch(workspace, { branch, startedFrom: startedFrom ?? undefined })
}

function configOf(workspace: Workspace, commit: string, settings: UserSettings): string {
  const isSha256 = commit.length === 64
  const own = {
    core: { repositoryformatversion: isSha256 ? 1 : 0, bare: false, logallrefupdates: true },
    ...(isSha256 && { extensions: { objectformat: 'sha256' } }),
    // The user's keys are out of sight in a colony.
    commit: { gpgsign: false },
    tag: { gpgsign: false },
    user: { name: settings.name, email: settings.email },
  }
  return formatConfig(own, conversionsOf(workspace, settings))
}
