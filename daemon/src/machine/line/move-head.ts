import { constants } from 'node:fs'
import { appendFile, mkdir, readdir } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Move } from '../../contracts/machine/index.ts'
import { ancestorsOf, isAncestor, remove, unlessMissing } from '../../shared/git/index.ts'
import { staysWithin } from '../dependencies/index.ts'
import { reparent } from './commits.ts'
import {
  awaitIdleGit,
  keepCommit,
  readGitFile,
  readHead,
  readRef,
  writeGitFile,
} from './git-files.ts'
import { importCommit } from './objects.ts'
import { branchOfRebase, restoreOperation } from './operation.ts'
import { replaceIndex } from './own-index.ts'
import type { LineScope } from './own-work.ts'

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK, O_WRONLY } = constants

/**
 * Moves the colony's git to a move's end, and changes no file. What the agent has committed
 * meanwhile comes along. If it has gone elsewhere, it stays there, and ancestry sorts that out.
 */
export async function moveHead(scope: LineScope, move: Move): Promise<void> {
  const { store, workspace } = scope
  const root = workspace.path
  await awaitIdleGit(root)
  const head = readHead(root)
  if (!head) return store.setBase(workspace, move.to.head)
  const present = head.commit ?? move.from.head
  const progress = await progressOf(scope, move, present)
  if (progress === 'elsewhere') return

  const commit =
    progress === 'done'
      ? present
      : await reparent(store.git, { fork: move.from.head, head: present }, move.to.head)
  const wanted = move.to.branch
  const isPossible = wanted === null || (wanted !== undefined && (await isFreeName(root, wanted)))
  const branch = isPossible ? wanted : (ownBranchOf(scope) ?? head.branch)
  if (progress === 'done' && move.from.head !== move.to.head && branch === head.branch) return
  // The index comes first. Were it older than HEAD, the next commit would undo the difference.
  await replaceIndex(scope, { present, commit }, move)
  if (readHead(root)?.commit !== head.commit) return moveHead(scope, move)
  await restoreOperation(root, move.to.operation)
  const rebased = branchOfRebase(move.to.operation)
  if (rebased && (await isFreeName(root, rebased.branch)))
    await moveBranch(root, rebased.branch, rebased.commit, {
      ...move,
      isCurrent: rebased.branch === head.branch,
    })
  if (branch !== null)
    await moveBranch(root, branch, commit, { ...move, isCurrent: branch === head.branch })
  await writeGitFile(root, 'HEAD', branch === null ? `${commit}\n` : `ref: refs/heads/${branch}\n`)
  await appendToReflog(root, 'HEAD', [present, commit], move.reason)
  await store.setBase(workspace, commit)
}

/** Where a HEAD at `present` stands in a move. Commits on top of either end count as that end. */
export async function progressOf(
  { store, workspace }: LineScope,
  { from, to }: Move,
  present: string,
): Promise<'due' | 'done' | 'elsewhere'> {
  if (present === to.head) return 'done'
  if (present === from.head) return 'due'
  const { git } = store
  await importCommit(store, workspace.path, present, from.head)
  const [hasFrom, hasTo] = await Promise.all([
    isAncestor(git, from.head, present),
    isAncestor(git, to.head, present),
  ])
  if (hasFrom && hasTo) return (await isAncestor(git, from.head, to.head)) ? 'done' : 'due'
  return hasFrom ? 'due' : hasTo ? 'done' : 'elsewhere'
}

/** The colony's own branch, unless the agent has deleted it. */
export function ownBranchOf({ workspace, ownBranch: branch }: LineScope): string | undefined {
  return branch && readRef(workspace.path, `refs/heads/${branch}`) ? branch : undefined
}

/** `fix` cannot be a branch beside `fix/login`. Git leaves empty folders behind, which go here. */
async function isFreeName(root: string, branch: string): Promise<boolean> {
  const ref = `refs/heads/${branch}`
  if (readRef(root, ref)) return true
  if (
    ancestorsOf(ref).some((above) => readRef(root, above)) ||
    readGitFile(root, 'packed-refs')?.includes(` ${ref}/`)
  )
    return false
  const path = join(root, '.git', ref)
  const below = await unlessMissing(readdir(path, { recursive: true, withFileTypes: true }))
  if (below?.some((entry) => !entry.isDirectory())) return false
  if (below && (await staysWithin(root, join('.git', ref)))) await remove(path)
  return true
}

async function moveBranch(
  root: string,
  branch: string,
  commit: string,
  { reason, isCurrent }: { reason: string; isCurrent: boolean },
) {
  const ref = `refs/heads/${branch}`
  const before = readRef(root, ref)
  if (before === commit) return
  // The checkpoint before a move has only the commits of the branch that HEAD was on.
  if (before && !isCurrent) await keepCommit(root, before)
  await writeGitFile(root, ref, `${commit}\n`)
  await appendToReflog(root, ref, [before ?? '0'.repeat(commit.length), commit], reason)
}

async function appendToReflog(
  root: string,
  ref: string,
  commits: [string, string],
  reason: string,
): Promise<void> {
  const path = join('.git/logs', ref)
  if (!(await staysWithin(root, path))) return
  const line = `${commits.join(' ')} Colony <colony@localhost> ${Math.floor(Date.now() / 1000)} +0000\t${reason}\n`
  const flag = O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_WRONLY
  // The checkpoint has the old commit too, so the move need not fail for a log that is in the way.
  await mkdir(dirname(join(root, path)), { recursive: true })
    .then(() => appendFile(join(root, path), line, { flag }))
    .catch(() => undefined)
}
