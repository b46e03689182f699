import type { Variables } from '../system/index.ts'
import type { Git } from './git.ts'

export interface Signature {
  name?: string
  email?: string
  date?: string
}

/** What is left out of a signature is git's to fill in. */
export interface CommitDraft {
  tree: string
  parents: string[]
  message: string
  author?: Signature
  committer?: Signature
}

export function commitTree(git: Git, draft: CommitDraft, flags: string[] = []): Promise<string> {
  const { tree, parents, message, author, committer } = draft
  const command = ['commit-tree', ...flags, ...parents.flatMap((id) => ['-p', id]), tree]
  return git
    .with({ ...asVariables('AUTHOR', author), ...asVariables('COMMITTER', committer) })
    .text(['-c', 'i18n.commitEncoding=UTF-8', ...command], message)
}

export async function isAncestor(git: Git, older: string, newer: string): Promise<boolean> {
  return (await git.ask(['merge-base', '--is-ancestor', older, newer])) !== undefined
}

/** What a colony prints is not to be trusted as an argument. */
export const objectIn = (output: string) => /^[0-9a-f]{40,64}$/.exec(output.trim())?.[0]

function asVariables(role: string, signature: Signature = {}): Variables {
  return Object.fromEntries(
    (['name', 'email', 'date'] as const).flatMap((part) => {
      const value = signature[part]
      return value === undefined ? [] : [[`GIT_${role}_${part.toUpperCase()}`, value]]
    }),
  )
}
