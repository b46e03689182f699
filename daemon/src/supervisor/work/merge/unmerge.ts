import { ColonyError, type Unmerge } from '#proto'
import type { Colony } from '../../colonies/index.ts'
import { saveCheckpoint } from '../checkpoints.ts'
import { finishPendingMove, moveAndRecord } from './land.ts'
import { planUnmerge } from './plan-unmerge.ts'
import { maxAttempts } from './plan.ts'
import { isUnderWay } from './progress.ts'
import { keptMoving } from './refusals.ts'

/** Takes back the colony's last merge that still stands. It waits its turn in the queue. */
export function unmerge(colony: Colony): Promise<Unmerge> {
  const { merges } = colony.context.workspaces.storeOf(colony.record.workspace)
  return merges.run(() => colony.files.run(() => takeBack(colony)))
}

async function takeBack(colony: Colony): Promise<Unmerge> {
  await finishPendingMove(colony)
  const { workspaces } = colony.context
  const { name, workspace, landings = [], task } = colony.record
  const landing = landings.at(-1)
  if (!landing) {
    throw new ColonyError('wrong_state', `${name} has no merge to take back.`, {
      hint: 'To take back any other commit, use git revert.',
    })
  }
  await saveCheckpoint(colony, `before unmerge from ${landing.branch}`)
  const effects = { landings: landings.slice(0, -1), task: landing.task ?? task }
  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const { move, result } = await planUnmerge(workspaces, workspace, name, landing)
    if (!(await moveAndRecord(colony, { move, ...effects }))) continue
    if (!isUnderWay(colony.record.merge)) colony.observe({ merge: undefined })
    return result
  }
  throw keptMoving(landing.branch)
}
