import { existsSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { ColonyError } from '#proto'
import { blobsOf, listChanges, type Change, type Workspace } from '../../../machine/store/index.ts'
import type { Workspaces } from '../../../machine/workspaces/index.ts'
import { hiddenGitDir, joinRecords, toolFailure, type Git } from '../../../shared/git/index.ts'
import { syncBookmarks } from './jj.ts'
import { checkOverwrites } from './overwrites.ts'
import { checkSubmodulePointers } from './submodules.ts'
import type { Target } from './target.ts'

const usualLockPatienceMs = 2000

/** A move of the user's branch, and the base that the colony has after it. */
export interface BranchMove {
  branch: string
  from: string
  to: string
  reason: string
  base: string
}

/**
 * Moves the target, and the checkout that is on it, to a commit from the store.
 * Returns false, with the branch and the files untouched, if the user has moved on meanwhile.
 */
export async function land(
  workspaces: Workspaces,
  workspace: Workspace,
  target: Target,
  {
    commit,
    reason,
    lockPatienceMs = usualLockPatienceMs,
  }: { commit: string; reason: string; lockPatienceMs?: number },
): Promise<boolean> {
  const store = workspaces.storeOf(workspace)
  const git = workspaces.userGit(target.checkout ?? workspace.checkout)
  const changes = await listChanges(store.git, target.tip, commit)
  await checkSubmodulePointers(workspaces, workspace, changes)
  let present: Change[] = []
  if (target.checkout !== undefined) {
    await waitForIndex(git, lockPatienceMs)
    present = await checkOverwrites(git, target.checkout, changes)
  }

  await workspaces.handOverLfs(workspace, blobsOf(changes))
  await git.fetch(store.gitDir, commit)
  const hasMoved = await moveBranch(git, target, commit, reason, async () => {
    // The HEAD of jj's own git directory says nothing about the files.
    if (hiddenGitDir(workspace.checkout) !== undefined) return true
    const isOnBranch = (await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) === target.ref
    if (isOnBranch !== (target.checkout !== undefined)) return false
    if (isOnBranch) await updateFiles(git, target.tip, commit, present)
    return true
  })
  await syncBookmarks(workspaces, workspace.checkout, 'import')
  return hasMoved
}

/** Holds git's lock on the branch during `whileLocked`, so that no commit can slip in between. */
async function moveBranch(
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
async function waitForIndex(git: Git, patienceMs: number): Promise<void> {
  const lock = `${await git.text(['rev-parse', '--absolute-git-dir'])}/index.lock`
  const deadlineMs = Date.now() + patienceMs
  while (existsSync(lock)) {
    if (Date.now() > deadlineMs) {
      throw new ColonyError('checkout_dirty', 'Another git command is at work in your checkout.', {
        hint: `Let it finish, then try again. If none is running, delete ${lock}`,
      })
    }
    await setTimeout(50)
  }
}
