import { ColonyError, type Unmerge } from '#proto'
import type { ColonyFiles } from '../../../contracts/machine/index.ts'
import { requireCheckout } from '../../../shared/git/index.ts'
import type { KeyedQueue } from '../../../shared/system/index.ts'
import type { Colony } from '../../colonies/index.ts'
import { conversationOf, saveCheckpoint } from '../../conversations/index.ts'
import { projectOf } from '../checkout/project.ts'
import { finishPendingMove, moveAndRecord, type JournalPorts } from './journal.ts'
import { planUnmerge } from './plan-unmerge.ts'
import { isUnderWay } from './progress.ts'
import { merges, mergesOf } from './record.ts'
import { keptMoving, maxAttempts } from './refusals.ts'

export type UnmergePorts = JournalPorts & { mergeQueue: KeyedQueue }

/** Takes back the colony's last merge that still stands. It waits in the same queue as merges. */
export function unmerge(colony: Colony, ports: UnmergePorts): Promise<Unmerge> {
  const { workspace } = colony
  return ports.mergeQueue.run(workspace.checkout, () =>
    ports.machine.withFiles(workspace, (files) => takeBack(colony, files, ports)),
  )
}

async function takeBack(colony: Colony, files: ColonyFiles, ports: UnmergePorts): Promise<Unmerge> {
  requireCheckout(colony.workspace.checkout)
  await finishPendingMove(colony, files, ports)
  const { name } = colony.record
  const { landings = [] } = mergesOf(colony)
  const landing = landings.at(-1)
  if (!landing) {
    throw new ColonyError('wrong_state', `${name} has no merge to take back.`, {
      hint: 'To take back any other commit, use git revert.',
    })
  }
  await saveCheckpoint(colony, files, `before unmerge from ${landing.branch}`)
  const effects = {
    landings: landings.slice(0, -1),
    task: landing.task ?? conversationOf(colony).task,
  }
  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const { move, result } = await planUnmerge(projectOf(colony, ports), name, landing).catch(
      async (error: unknown) => {
        // The user has taken it back already. It must not stand in the way of the merges before it.
        if (ColonyError.from(error).code !== 'nothing_to_merge') throw error
        await files.noteUnmerge(landing.to, null)
        merges.update(colony, { landings: effects.landings })
        throw error
      },
    )
    if (!(await moveAndRecord(colony, files, { move, ...effects }, ports))) continue
    if (!isUnderWay(mergesOf(colony).merge)) merges.observe(colony, { merge: undefined })
    return result
  }
  throw keptMoving(landing.branch)
}
