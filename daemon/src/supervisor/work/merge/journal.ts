import type { Logger } from 'pino'
import type { ColonyFiles, Machine } from '../../../contracts/machine/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { setTask } from '../../conversations/index.ts'
import { hasBranchMoved, moveBranch, type BranchMove } from '../checkout/move-branch.ts'
import { projectOf, type ProjectPorts } from '../checkout/project.ts'
import { isUnderWay, reporter } from './progress.ts'
import { merges, mergesOf, type PendingMove } from './record.ts'

export type JournalPorts = ProjectPorts & { machine: Pick<Machine, 'withFiles'>; log: Logger }

/** The git that a dead supervisor started may still hold a lock in the checkout. */
const orphanTimeoutMs = 20_000

/**
 * The branch, the checkout's files, the base and the record cannot change at one stroke. So the
 * move is noted first, and one that was cut off is finished later. False if the branch had moved on.
 */
export async function moveAndRecord(
  colony: Colony,
  files: ColonyFiles,
  pendingMove: PendingMove,
  ports: JournalPorts,
): Promise<boolean> {
  merges.update(colony, { pendingMove })
  return complete(colony, files, pendingMove, ports)
}

/** Settles the merges that an earlier supervisor had under way. The queue itself is not kept. */
export async function recoverMerges(colonies: Colony[], ports: JournalPorts): Promise<void> {
  for (const colony of colonies) {
    if (colony.record.removedAt !== null) continue
    const { pendingMove, merge } = mergesOf(colony)
    const hasMoved =
      pendingMove &&
      (await ports.machine.withFiles(colony.workspace, (files) =>
        finishPendingMove(colony, files, ports),
      ))
    if (!isUnderWay(merge)) continue
    const report = reporter(colony, merge.queuedAt)
    if (hasMoved) report({ state: 'merged', commit: pendingMove.move.to })
    else report({ state: 'failed', error: 'The daemon stopped during the merge.' })
  }
}

/** Whether there was a move that has now been made. */
export async function finishPendingMove(
  colony: Colony,
  files: ColonyFiles,
  ports: JournalPorts,
): Promise<boolean> {
  const { pendingMove } = mergesOf(colony)
  if (!pendingMove) return false
  return complete(colony, files, pendingMove, ports, orphanTimeoutMs).catch((error: unknown) => {
    ports.log.warn({ err: error, colony: colony.record.name }, 'a merge could not be finished')
    return false
  })
}

/** Once the branch has moved, nothing that fails may pass for a merge that did not happen. */
async function complete(
  colony: Colony,
  files: ColonyFiles,
  { move, head, landings, task }: PendingMove,
  ports: JournalPorts,
  lockTimeoutMs?: number,
): Promise<boolean> {
  const project = projectOf(colony, ports)
  let hasMoved = false
  try {
    hasMoved =
      (await moveBranch(project, move, lockTimeoutMs)) || (await hasBranchMoved(project, move))
  } catch (error) {
    hasMoved = await hasBranchMoved(project, move)
    if (!hasMoved) throw error
  } finally {
    if (!hasMoved) merges.observe(colony, { pendingMove: undefined })
  }
  if (!hasMoved) return false

  try {
    const undone = isUnmerge(move) ? mergesOf(colony).landings?.at(-1) : undefined
    if (undone) await files.noteUnmerge(undone.to, move.to === undone.from ? null : move.to)
    else await files.noteMerge({ ...move, head })
    setTask(colony, task)
    merges.observe(colony, { pendingMove: undefined, landings })
  } catch (error) {
    ports.log.warn(
      { err: error, colony: colony.record.name },
      'its base stays behind until its next merge',
    )
  }
  return true
}

const isUnmerge = ({ reason }: BranchMove) => reason.startsWith('colony unmerge ')
