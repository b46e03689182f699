import { join } from 'node:path'
import { ColonyError } from '#proto'
import type { Workspace } from '../../../machine/store/index.ts'
import type { Workspaces } from '../../../machine/workspaces/index.ts'
import type { Git } from '../../../shared/git/index.ts'
import type { Variables } from '../../../shared/system/index.ts'
import { readJjIdentity } from './jj.ts'

export interface Draft {
  tree: string
  message: string
  authorDate?: string
}

type Write = (draft: Draft, parents: string[]) => Promise<string>

/** Writes commits into the store, under the user's name. */
export interface CommitWriter {
  /** Signed if the user's own commits would be. */
  write: Write
  unsigned: Write
}

export async function commitWriter(
  workspaces: Workspaces,
  workspace: Workspace,
): Promise<CommitWriter> {
  const store = workspaces.storeOf(workspace)
  const identity = await readIdentity(workspaces, workspace.checkout)
  const userGit = workspaces.userGit(workspace.checkout)
  const signs = (await userGit.ask(['config', '--type=bool', 'commit.gpgSign'])) === 'true'
  const unsigned: Write = (draft, parents) => commitTree(store.git.with(identity), draft, parents)
  // The user's git has their keys and settings, but their repository gets no object yet.
  const signer = userGit.with({ ...identity, GIT_OBJECT_DIRECTORY: join(store.gitDir, 'objects') })
  const signed: Write = (draft, parents) =>
    commitTree(signer, draft, parents, ['--gpg-sign']).catch((cause: unknown) => {
      const message = `The commit could not be signed. ${ColonyError.from(cause).message}`
      const hint = 'Nothing was changed. Unlock your key or mend user.signingKey, then try again.'
      throw new ColonyError('command_failed', message, { hint, cause })
    })
  return { write: signs ? signed : unsigned, unsigned }
}

/** The variables that make a commit the user's. Git's guess from the host's name does not count. */
async function readIdentity(workspaces: Workspaces, project: string): Promise<Variables> {
  const git = workspaces.userGit(project)
  const flags = ['-c', 'user.useConfigOnly=true', ...(await readJjIdentity(workspaces, project))]
  const identity: Record<string, string> = {}
  for (const role of ['GIT_AUTHOR', 'GIT_COMMITTER']) {
    const line = await git.ask([...flags, 'var', `${role}_IDENT`])
    const [, name, email, date] = /^(.+) <(.*)> (.+)$/.exec(line ?? '') ?? []
    if (name === undefined || email === undefined || date === undefined) {
      throw new ColonyError('invalid_config', 'Git has no name and email to put on the commit.', {
        hint: 'Run: git config --global user.name "Your Name" && git config --global user.email you@example.com',
      })
    }
    identity[`${role}_NAME`] = name
    identity[`${role}_EMAIL`] = email
    identity[`${role}_DATE`] = date
  }
  return identity
}

function commitTree(git: Git, draft: Draft, parents: string[], flags: string[] = []) {
  const { tree, message, authorDate } = draft
  const command = ['commit-tree', ...flags, ...parents.flatMap((id) => ['-p', id]), tree]
  return git
    .with(authorDate === undefined ? {} : { GIT_AUTHOR_DATE: authorDate })
    .text(
      ['-c', 'i18n.commitEncoding=UTF-8', ...command],
      `${message.replaceAll('\0', '').trim()}\n`,
    )
}

export async function isAncestor(git: Git, older: string, newer: string): Promise<boolean> {
  return (await git.ask(['merge-base', '--is-ancestor', older, newer])) !== undefined
}
