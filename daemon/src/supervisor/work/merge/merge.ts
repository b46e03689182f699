import type { Merge } from '#proto'
import { leaveParent, requireMergedParent } from '../stack/parent.ts'
import { checkMerge, type CheckPorts } from './check.ts'
import { catchUpWithTarget, landMerge, type LandPorts } from './land.ts'
import { planMerge } from './plan.ts'
import { readWork, type MergeRequest, type ReadPorts } from './read.ts'
import { keptMoving, maxAttempts } from './refusals.ts'

export type MergePorts = ReadPorts & CheckPorts & LandPorts

/**
 * Merges one colony, once it is at the head of the queue. Its files are locked only while they are
 * read and while the merge lands, so its agent works on during a check.
 */
export async function mergeNow(request: MergeRequest, ports: MergePorts): Promise<Merge> {
  request.signal.throwIfAborted()
  const parent = await requireMergedParent(request.colony, request.target, ports)
  const work = await readWork(request, ports)
  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const plan = await planMerge(work)
    if (plan.isOnTarget) throw await catchUpWithTarget(work, plan, ports)
    const checked = await checkMerge(work, plan, ports)
    const merge = await landMerge(work, plan, checked, ports)
    if (!merge) continue
    if (parent) await leaveParent(request.colony, parent, ports)
    return merge
  }
  throw keptMoving(request.target)
}
