import { objectIn } from '../../shared/git/index.ts'
import { readAutostashes, readHead } from '../line/index.ts'
import { GitFolder, parsePackedRefs } from '../refs/index.ts'

/** What a colony's `.git` leads to. It is read as files. */
export interface OwnRefs {
  head: string | undefined
  branch: string | null
  /** By full name, without the stash and symbolic refs. */
  refs: Map<string, string>
  stashes: number
  /** The commits that its reflogs say were made here, and the HEADs of other worktrees. */
  made: string[]
  /** Each commit that an amend made, and the one whose place it took. */
  amendedFrom: Map<string, string>
}

/** These move a ref to a commit that was there before, perhaps one of the user's. */
const visit =
  /^(checkout|reset|branch|clone|fetch)\b|^[^:]*\((start|abort)\):|^(merge|pull)\b.*: Fast-forward$/

export function readOwnRefs(root: string): OwnRefs {
  const git = new GitFolder(root)
  if (git.stat('reftable')) throw new Error('Its git keeps refs in a reftable.')
  const { loose, packed } = git.storedRefs()
  const refs = new Map([...parsePackedRefs(packed), ...loose].filter(([, id]) => objectIn(id)))
  const stashLog = git.read('logs/refs/stash')?.trim()
  const listed = refs.delete('refs/stash') ? (stashLog?.split('\n').length ?? 1) : 0
  const stashes = listed + readAutostashes(root).length

  const worktrees = git.list('worktrees').map(({ name }) => `worktrees/${name}`)
  const logs = [
    ...['logs/HEAD', ...worktrees.map((dir) => `${dir}/logs/HEAD`)].map((name) => git.read(name)),
    ...git.looseRefs('logs/refs/heads').values(),
  ]
  const entries = [...logs.join('\n').matchAll(/^(\w+) (\w+) [^\t\n]*\t?(.*)$/gm)]
    .map(([, from = '', to = '', reason = '']) => ({ from, to, reason }))
    .filter(({ to, reason }) => /[^0]/.test(to) && !visit.test(reason))
  const amends = entries.filter(({ reason }) => reason.startsWith('commit (amend)'))
  const { commit, branch = null } = readHead(root) ?? {}
  return {
    ...{ head: commit, branch, refs, stashes },
    made: [
      ...entries.map(({ to }) => to),
      ...worktrees.flatMap((dir) => objectIn(git.read(`${dir}/HEAD`) ?? '') ?? []),
    ],
    amendedFrom: new Map(amends.map(({ from, to }) => [to, from])),
  }
}
