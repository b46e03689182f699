import { mkdtempDisposable } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import {
  allFinished,
  commitTree,
  type CommitDraft,
  type Git,
  type Signature,
} from '../../../shared/git/index.ts'
import { readJjIdentity } from './jj.ts'
import { userGitOf, type Project } from './project.ts'

export interface Draft {
  tree: string
  message: string
  /** The user, unless it is set. */
  author?: Signature
}

type Write = (draft: Draft, parents: string[]) => Promise<string>

/** Writes commits into the store, under the user's name. */
export interface CommitWriter {
  /** Signed if the user's own commits would be. */
  write: Write
  unsigned: Write
}

export async function commitWriter(project: Project): Promise<CommitWriter> {
  const git = userGitOf(project)
  const flags = [
    '-c',
    'user.useConfigOnly=true',
    ...(await readJjIdentity(project.environment, project.workspace.checkout)),
  ]
  const author = await readSignature(git, flags, 'AUTHOR')
  const committer = await readSignature(git, flags, 'COMMITTER')
  const signs = (await git.ask(['config', '--type=bool', 'commit.gpgSign'])) === 'true'
  const complete = ({ tree, message, ...draft }: Draft, parents: string[]) => ({
    ...{ tree, parents, committer, author: draft.author ?? author },
    message: `${message.replaceAll('\0', '').trim()}\n`,
  })
  const unsigned: Write = (draft, parents) => project.store.commit(complete(draft, parents))
  const signed: Write = (draft, parents) => sign(project, complete(draft, parents))
  return { write: signs ? signed : unsigned, unsigned }
}

/** Git's guess from the host's name does not count. */
async function readSignature(git: Git, flags: string[], role: 'AUTHOR' | 'COMMITTER') {
  const line = await git.ask([...flags, 'var', `GIT_${role}_IDENT`])
  const [, name, email, date] = /^(.+) <(.*)> (.+)$/.exec(line ?? '') ?? []
  if (name !== undefined && email !== undefined && date !== undefined) return { name, email, date }
  throw new ColonyError('invalid_config', 'Git has no name and email to put on the commit.', {
    hint: 'Run: git config --global user.name "Your Name" && git config --global user.email you@example.com',
  })
}

/**
 * The user's git has their keys and settings, but their repository gets no object yet. So it works
 * in a scratch folder, which holds just the objects that the commit names.
 */
async function sign(project: Project, draft: CommitDraft): Promise<string> {
  const { store } = project
  await using scratch = await mkdtempDisposable(join(tmpdir(), 'colony-sign-'))
  const git = userGitOf(project).with({ GIT_OBJECT_DIRECTORY: scratch.path })
  const lend = async (type: 'commit' | 'tree', id: string) =>
    git.bytes(
      ['hash-object', '-w', '--literally', '-t', type, '--stdin'],
      await store.readObject(type, id),
    )
  await allFinished([lend('tree', draft.tree), ...draft.parents.map((id) => lend('commit', id))])
  const commit = await commitTree(git, draft, ['--gpg-sign']).catch((cause: unknown) => {
    const message = `The commit could not be signed. ${ColonyError.from(cause).message}`
    const hint = 'Nothing was changed. Unlock your key or mend user.signingKey, then try again.'
    throw new ColonyError('command_failed', message, { hint, cause })
  })
  return await store.writeCommit(await git.bytes(['cat-file', 'commit', commit]))
}
