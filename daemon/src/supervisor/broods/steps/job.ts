import { ColonyError } from '#proto'
import type { Colonies, Colony, Context } from '../../colonies/index.ts'
import { waitFor } from '../../conversations/index.ts'
import type { Brood } from '../brood.ts'
import type { Step } from '../rules/state.ts'

/** What a step works with. */
export interface Job {
  brood: Brood
  colonies: Colonies
  context: Context
  /** Aborts when the step is no longer due. */
  signal: AbortSignal
}

/** A colony's own record says whose it is, so a crash cannot leave one that the brood has lost. */
export function colonyOf(
  { task, attempt }: Pick<Step, 'task' | 'attempt'>,
  { brood, colonies }: Pick<Job, 'brood' | 'colonies'>,
): Colony | undefined {
  return colonies
    .ofBrood(brood.record.id)
    .find(({ record }) => record.brood?.task === task && record.brood.attempt === attempt)
}

export function requireColony(step: Step, job: Job): Colony {
  const colony = colonyOf(step, job)
  if (!colony) throw new ColonyError('not_found', 'Its colony was removed.')
  return colony
}

/** Starts one that `colony down` has stopped. */
export async function awaitRunning(colony: Colony, { colonies, signal }: Job): Promise<void> {
  signal.throwIfAborted()
  if (colony.record.goal === 'stopped') await colonies.start(colony.record.name, 'start')
  await waitFor(colony, 'running', { timeoutSeconds: undefined, signal })
}
