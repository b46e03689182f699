import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { Git, hiddenGitDir, isAncestor, toolFailure } from '../../../shared/git/index.ts'
import { KeyedQueue, readOrEmpty } from '../../../shared/system/index.ts'
import { syncBookmarks } from './jj.ts'
import { Landing } from './landing/landing.ts'
import { checkOverwrites, type OwnEdit } from './overwrites.ts'
import { userGitOf, type Project } from './project.ts'
import { quarantineCommit, receiveLfsFiles } from './receive.ts'
import { explainFullDisk } from './refusals.ts'
import { checkSubmodulePointers } from './submodules.ts'
import { findTarget, type Target } from './target.ts'

const usualLockTimeoutMs = 2000

/** A move of the user's branch, and the base that the colony has after it. */
export interface BranchMove {
  branch: string
  from: string
  to: string
  reason: string
  base: string
  /** For a move that undoes another: the edits that `findOwnEdits` found then. They stay in the checkout. */
  keep?: OwnEdit[]
}

interface Place {
  target: Target
  /** In the checkout that is on the branch, if one is. */
  git: Git
  gitDir: string
  landing: Landing
}

/** By git directory. A linked worktree is a project of its own, whose merges may land in any other. */
const landings = new KeyedQueue()

/**
 * Moves the branch, and the checkout that is on it, to a commit from the store. False if the user
 * has moved on meanwhile. Unless the branch has moved, the files and the index are as they were.
 */
export async function moveBranch(
  project: Project,
  move: BranchMove,
  lockTimeoutMs = usualLockTimeoutMs,
): Promise<boolean> {
  const { environment, workspace } = project
  const hasMoved = await atTarget(project, move.branch, async (place) => {
    await clearOwnLocks(place, move.to)
    if (place.target.tip !== move.from) return false
    try {
      return await land(project, move, place, lockTimeoutMs)
    } finally {
      await place.landing.settle()
    }
  })
  await syncBookmarks(environment, workspace.checkout, 'import')
  return hasMoved
}

/** The user's uncommitted edits that this move would take for its own, for the move that undoes it. */
export function findOwnEdits(
  project: Project,
  { branch, from, to }: BranchMove,
): Promise<OwnEdit[]> {
  return atTarget(project, branch, async ({ target, git }) => {
    if (target.checkout === undefined || target.tip !== from) return []
    const changes = await project.store.listChanges(from, to)
    return (await checkOverwrites(git, target.checkout, changes)).present
  })
}

/** Runs `work` once all that an earlier landing has left is cleared up. */
async function atTarget<T>(
  { environment, workspace }: Project,
  branch: string,
  work: (place: Place) => Promise<T>,
): Promise<T> {
  const target = await findTarget(environment, workspace.checkout, branch)
  const checkout = target.checkout ?? workspace.checkout
  const git = Git.asUser(environment, checkout)
  const gitDir = await git.text(['rev-parse', '--absolute-git-dir'])
  return landings.run(gitDir, async () => {
    const landing = new Landing(git, checkout, gitDir)
    await landing.settle()
    return work({ target, git, gitDir, landing })
  })
}

async function land(
  project: Project,
  move: BranchMove,
  { target, git, landing }: Place,
  lockTimeoutMs: number,
): Promise<boolean> {
  const { environment, workspace, store } = project
  const { from, to, reason, keep = [] } = move
  const changes = await store.listChanges(from, to)
  await checkSubmodulePointers(environment, workspace, changes)
  const checked =
    target.checkout === undefined ? undefined : await landing.check(changes, keep, lockTimeoutMs)
  // This is asked before anything is cleared away, while a full disk is still full.
  const explain = (error: unknown): never => {
    throw explainFullDisk(target.checkout ?? workspace.checkout, error)
  }
  await receiveLfsFiles(project, changes).catch(explain)
  await using objects = await quarantineCommit(project, to, [from]).catch(explain)
  try {
    if (checked) {
      const drafts = await landing.draft(git.with(objects.variables), move)
      await landing.prepare(checked, drafts, lockTimeoutMs)
    }
    await objects.accept()
    const hasMoved = await updateRef(git, target, to, reason, async () => {
      // The HEAD of jj's own git directory says nothing about the files.
      if (hiddenGitDir(workspace.checkout) !== undefined) return true
      const isOnBranch = (await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) === target.ref
      if (isOnBranch !== (checked !== undefined)) return false
      if (isOnBranch) await landing.apply()
      return true
    })
    if (hasMoved && checked) await landing.tidy()
    return hasMoved
  } catch (error) {
    return explain(error)
  }
}

/** A git that was killed while it held the branch for this very move has left its locks. */
async function clearOwnLocks({ target, git, gitDir }: Place, commit: string): Promise<void> {
  const lock = await git.text([
    'rev-parse',
    '--path-format=absolute',
    '--git-path',
    `${target.ref}.lock`,
  ])
  const isOurs = () => readOrEmpty(lock) === `${commit}\n`
  for (let waitedMs = 0; waitedMs < usualLockTimeoutMs && isOurs(); waitedMs += 50)
    await setTimeout(50)
  if (!isOurs()) return
  if (target.checkout !== undefined) await rm(join(gitDir, 'HEAD.lock'), { force: true })
  await rm(lock, { force: true })
}

/** Whether the branch shows that the move has been made, by whichever process. */
export async function hasBranchMoved(
  project: Project,
  { branch, from, to }: BranchMove,
): Promise<boolean> {
  const git = userGitOf(project)
  const tip = `refs/heads/${branch}`
  if (!(await isAncestor(git, to, tip))) return false
  const isReset = await isAncestor(git, to, from)
  return !isReset || !(await isAncestor(git, from, tip))
}

/** Holds git's lock on the branch during `whileLocked`, so that no commit can slip in between. */
async function updateRef(
  git: Git,
  { ref, tip }: Target,
  commit: string,
  reason: string,
  whileLocked: () => Promise<boolean>,
): Promise<boolean> {
  const transaction = git.start(['update-ref', '-m', reason, '-z', '--stdin'])
  const isLocked = new Promise<boolean>((resolve) => {
    let output = ''
    transaction.stdout.on('data', (chunk: Buffer) => {
      output += chunk.toString()
      if (output.includes('prepare: ok')) resolve(true)
    })
    void transaction.then(() => resolve(false))
  })
  transaction.stdin.write(`start\0update ${ref}\0${commit}\0${tip}\0prepare\0`)

  try {
    if (await isLocked) {
      if (!(await whileLocked())) return false
      transaction.stdin.write('commit\0')
    }
  } finally {
    // Without `commit`, the end of its input makes git give up the lock and change nothing.
    transaction.stdin.end()
    await transaction
  }
  const { failed, stderr } = await transaction
  if (failed && !stderr.includes(`but expected ${tip}`)) throw toolFailure('git', stderr)
  return !failed
}
