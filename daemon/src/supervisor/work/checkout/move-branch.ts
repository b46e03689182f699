import { existsSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { ColonyError } from '#proto'
import type { Change } from '../../../contracts/machine/index.ts'
import {
  Git,
  hiddenGitDir,
  isAncestor,
  joinRecords,
  toolFailure,
} from '../../../shared/git/index.ts'
import { syncBookmarks } from './jj.ts'
import { checkOverwrites } from './overwrites.ts'
import { userGitOf, type Project } from './project.ts'
import { receiveCommit, receiveLfsFiles } from './receive.ts'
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
}

/**
 * Moves the branch, and the checkout that is on it, to a commit from the store. False, with the
 * branch and the files untouched, if the user has moved on meanwhile.
 */
export async function moveBranch(
  project: Project,
  { branch, from, to, reason }: BranchMove,
  lockTimeoutMs = usualLockTimeoutMs,
): Promise<boolean> {
  const { environment, workspace, store } = project
  const target = await findTarget(environment, workspace.checkout, branch)
  if (target.tip !== from) return false
  const git = Git.asUser(environment, target.checkout ?? workspace.checkout)
  const changes = await store.listChanges(from, to)
  await checkSubmodulePointers(environment, workspace, changes)
  let present: Change[] = []
  if (target.checkout !== undefined) {
    await waitForIndex(git, lockTimeoutMs)
    present = await checkOverwrites(git, target.checkout, changes)
  }
  await receiveLfsFiles(project, changes)
  await receiveCommit(project, to, [from])

  const hasMoved = await updateRef(git, target, to, reason, async () => {
    // The HEAD of jj's own git directory says nothing about the files.
    if (hiddenGitDir(workspace.checkout) !== undefined) return true
    const isOnBranch = (await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) === target.ref
    if (isOnBranch !== (target.checkout !== undefined)) return false
    if (isOnBranch) await updateFiles(git, from, to, present)
    return true
  })
  await syncBookmarks(environment, workspace.checkout, 'import')
  return hasMoved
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

async function updateFiles(git: Git, from: string, to: string, present: Change[]): Promise<void> {
  if (present.length > 0) {
    const removal = `0 ${'0'.repeat(to.length)}`
    const entries = present.map(({ path, after }) => `${after ?? removal}\t${path}`)
    await git.bytes(['update-index', '-z', '--index-info'], joinRecords(entries))
  }
  await git.bytes(['update-index', '-q', '--ignore-submodules', '--refresh'])
  await git.bytes(['read-tree', '-m', '-u', '--no-recurse-submodules', from, to])
}

/** Editors take the index's lock for moments at a time, and a commit holds it throughout. */
async function waitForIndex(git: Git, timeoutMs: number): Promise<void> {
  const lock = `${await git.text(['rev-parse', '--absolute-git-dir'])}/index.lock`
  const deadlineMs = Date.now() + timeoutMs
  while (existsSync(lock)) {
    if (Date.now() > deadlineMs) {
      throw new ColonyError('checkout_dirty', 'Another git command is at work in your checkout.', {
        hint: `Let it finish, then try again. If none is running, delete ${lock}`,
      })
    }
    await setTimeout(50)
  }
}
