import { ColonyError, type Merge, type MergeOutcome, type MergeStrategy } from '#proto'
import type { Colonies, Colony } from '../../colonies/index.ts'
import { handBack } from './hand-back.ts'
import { report, reportFailure } from './progress.ts'
import { takeTurn } from './merge.ts'

export interface MergeWishes {
  message?: string
  strategy?: MergeStrategy
  /** Hands a conflict or a failed check to the agent. */
  resolve?: boolean
  /** Gives up a merge that is waiting or being checked. */
  signal?: AbortSignal
}

/** Lands the colonies in this order. It never rejects, and a failure does not hold up the rest. */
export function mergeInOrder(
  colonies: Colonies,
  names: string[],
  wishes: MergeWishes = {},
): Promise<MergeOutcome[]> {
  const outcomeOf = async (colony: string): Promise<MergeOutcome> => {
    try {
      const merged = await merge(colonies.get(colony), wishes)
      return { colony, merge: merged, error: null, isHandedToAgent: false }
    } catch (cause) {
      const error = ColonyError.from(cause).toJSON()
      const { isHandedToAgent = false } = (error.details ?? {}) as { isHandedToAgent?: boolean }
      return { colony, merge: null, error, isHandedToAgent }
    }
  }
  return Promise.all([...new Set(names)].map(outcomeOf))
}

/** The colony has its place in the project's queue before this first waits. */
export async function merge(colony: Colony, wishes: MergeWishes = {}): Promise<Merge> {
  const { name, workspace, merge: earlier } = colony.record
  const { target } = colony.view
  if (target === null) {
    const message = `${name} was spawned from no branch, so it has no target.`
    throw new ColonyError('wrong_state', message, {
      hint: `Set merge.target in colony.toml, then: colony restart ${name}`,
    })
  }
  const queuedAt = new Date().toISOString()
  // Only a colony that has to wait is shown as queued.
  const waiting = setImmediate(() => report(colony, { state: 'queued', queuedAt }))
  try {
    const { merges } = colony.context.workspaces.storeOf(workspace)
    return await merges.run(() => {
      clearImmediate(waiting)
      return takeTurn(colony, target, wishes, queuedAt)
    })
  } catch (cause) {
    const error = ColonyError.from(cause)
    reportFailure(colony, error, earlier)
    throw wishes.resolve ? await handBack(colony, target, error) : error
  }
}
