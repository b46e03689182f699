import { catchUpGit, type Colonies, type Colony, type PendingMove } from '../../colonies/index.ts'
import { isAncestor } from '../checkout/commits.ts'
import { carryOut } from './plan.ts'
import { isUnderWay, report } from './progress.ts'

/** The git that a dead supervisor started may still be writing the checkout's files. */
const orphanPatienceMs = 20_000

/**
 * The branch, the checkout's files, the base and the record cannot change at one stroke. So the
 * move is noted first, and one that was cut off is finished later. False if the branch had moved on.
 */
export async function moveAndRecord(
  colony: Colony,
  wish: Omit<PendingMove, 'earlierBase'>,
): Promise<boolean> {
  const { workspaces } = colony.context
  const { workspace } = colony.record
  const earlierBase = await workspaces.storeOf(workspace).baseOf(workspace)
  colony.update({ pendingMove: { ...wish, earlierBase } })
  return complete(colony, { ...wish, earlierBase })
}

/** Settles the merges that an earlier supervisor had under way. The queue itself is not kept. */
export async function recoverMerges(colonies: Colonies): Promise<void> {
  for (const { name } of colonies.list()) {
    const colony = colonies.byName(name)
    if (!colony) continue
    const { pendingMove, merge } = colony.record
    const hasMoved = pendingMove && (await colony.files.run(() => finishPendingMove(colony)))
    if (!isUnderWay(merge)) continue
    if (hasMoved) report(colony, { state: 'merged', commit: pendingMove.move.to })
    else report(colony, { state: 'failed', error: 'The daemon stopped during the merge.' })
  }
}

/** Whether there was a move that has now been made. The caller has its turn in `colony.files`. */
export async function finishPendingMove(colony: Colony): Promise<boolean> {
  const { pendingMove, name } = colony.record
  if (!pendingMove) return false
  return complete(colony, pendingMove, orphanPatienceMs).catch((error: unknown) => {
    colony.context.log.warn({ err: error, colony: name }, 'a merge could not be finished')
    return false
  })
}

/** Once the branch has moved, nothing that fails may pass for a merge that did not happen. */
async function complete(
  colony: Colony,
  pending: PendingMove,
  lockPatienceMs?: number,
): Promise<boolean> {
  const { workspaces, log } = colony.context
  const { workspace, name } = colony.record
  const store = workspaces.storeOf(workspace)
  let hasMoved = false
  try {
    hasMoved = await carryOut(workspaces, workspace, pending.move, lockPatienceMs)
    hasMoved ||= await isOnBranch(colony, pending)
  } catch (error) {
    hasMoved = await isOnBranch(colony, pending)
    if (!hasMoved) throw error
  } finally {
    if (!hasMoved) colony.observe({ pendingMove: undefined })
  }
  if (!hasMoved) return false

  try {
    const isBehind = (await store.baseOf(workspace)) === pending.earlierBase
    if (isBehind) await store.setBase(workspace, pending.move.base)
    colony.observe({ pendingMove: undefined, landings: pending.landings, task: pending.task })
    await catchUpGit(colony)
  } catch (error) {
    log.warn({ err: error, colony: name }, 'its base stays behind until its next merge')
  }
  return true
}

async function isOnBranch({ context, record }: Colony, { move }: PendingMove): Promise<boolean> {
  const git = context.workspaces.userGit(record.workspace.checkout)
  const tip = `refs/heads/${move.branch}`
  if (!(await isAncestor(git, move.to, tip))) return false
  const isReset = await isAncestor(git, move.to, move.from)
  return !isReset || !(await isAncestor(git, move.from, tip))
}
