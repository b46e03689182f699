import { ColonyError, type MergeOutcome } from '#proto'
import type { Colonies } from '../colonies/index.ts'
import type { ColonyWork } from '../work/index.ts'
import type { Brood } from './brood.ts'
import type { Broods } from './broods.ts'
import { landingOrder } from './rules/landing.ts'
import { hasEnded } from './rules/state.ts'
import { colonyOf } from './steps/ports.ts'

export interface BroodMergePorts {
  broods: Pick<Broods, 'get'>
  colonies: Pick<Colonies, 'all'>
  work: Pick<ColonyWork, 'mergeInOrder'>
}

/** Leaves out the tasks that have nothing to merge. One that fails holds up only those that need it. */
export async function mergeBrood(
  name: string,
  signal: AbortSignal,
  { broods, colonies, work }: BroodMergePorts,
): Promise<MergeOutcome[]> {
  const brood = broods.get(name)

  requireMergeable(brood)
  const outcomes: MergeOutcome[] = []
  const failed = new Set<string>()
  for (const { name: task, needs } of landingOrder(brood.run)) {
    const { chosen, attempts } = brood.task(task)
    const attempt = chosen ?? 0
    const present = colonyOf({ task, attempt }, { brood, colonies })
    if (!present && attempts[attempt]?.changes?.files === 0) continue
    const colony = present?.record.name ?? attempts[attempt]?.colony ?? task
    const blocker = needs.find((need) => failed.has(need))
    const refusal = blocker
      ? new ColonyError('wrong_state', `${colony} needs the task ${blocker}, which did not land.`, {
          hint: `Mend that, then: colony brood merge ${name}`,
        })
      : new ColonyError('not_found', `${colony} was removed.`, {
          hint: `Bring it back with: colony restore ${colony}`,
        })
    const [outcome] =
      present && !blocker
        ? await work.mergeInOrder([colony], { signal })
        : [{ colony, merge: null, error: refusal.toJSON(), isHandedToAgent: false }]
    if (!outcome || outcome.error?.code === 'nothing_to_merge') continue
    if (outcome.error) failed.add(task)
    outcomes.push(outcome)
  }
  if (outcomes.length > 0) return outcomes
  throw new ColonyError('nothing_to_merge', `No task of ${name} has changes left to merge.`, {
    hint: `See how they ended: colony brood show ${name}`,
  })
}

function requireMergeable({ run, view }: Brood): void {
  const { name, state, tasks } = view
  if (!hasEnded(run)) {
    throw new ColonyError('wrong_state', `${name} is ${state}.`, {
      hint:
        state === 'scheduled'
          ? 'Merge one of its runs: colony brood list'
          : `Wait for it: colony brood wait ${name}`,
    })
  }
  const open = tasks.find(({ awaitsPick }) => awaitsPick)
  if (!open) return
  throw new ColonyError('wrong_state', `No attempt of ${name} has been picked.`, {
    hint: `To take the best: colony pick ${open.colony ?? ''}`,
  })
}
