import { ColonyError, type Merge, type MergeOutcome, type MergeStrategy } from '#proto'
import { requireCheckout } from '../../../shared/git/index.ts'
import type { Clock, KeyedQueue } from '../../../shared/system/index.ts'
import { targetOf, type Colonies, type Colony } from '../../colonies/index.ts'
import { handBack, type HandBackPorts } from './hand-back.ts'
import { mergeNow, type MergePorts } from './merge.ts'
import { progressOfFailure, reporter } from './progress.ts'
import { merges, mergesOf } from './record.ts'

export type QueuePorts = MergePorts &
  HandBackPorts &
  Clock & {
    colonies: Pick<Colonies, 'get'>
    /** By checkout: a project's merges and unmerges go one at a time. */
    mergeQueue: KeyedQueue
  }

export interface MergeOptions {
  message?: string
  strategy?: MergeStrategy
  /** False leaves out the commit hooks. */
  verify?: boolean
  /** Hands a conflict or a failed check to the agent. */
  resolve?: boolean
  /** Gives up a merge that is waiting or being checked. */
  signal?: AbortSignal
}

/** The colony has its place in the project's queue before this first waits. */
export async function merge(
  colony: Colony,
  options: MergeOptions,
  ports: QueuePorts,
): Promise<Merge> {
  const { name, workspace } = colony.record
  const earlier = mergesOf(colony).merge
  const target = targetOf(colony.record)
  if (target === null) {
    const message = `${name} was spawned from no branch, so it has no target.`
    throw new ColonyError('wrong_state', message, {
      hint: `Set merge.target in colony.toml, then: colony restart ${name}`,
    })
  }
  const report = reporter(colony, ports.now().toISOString())
  // Only a colony that has to wait is shown as queued.
  const waiting = setImmediate(() => report({ state: 'queued' }))
  try {
    return await ports.mergeQueue.run(workspace.checkout, async () => {
      clearImmediate(waiting)
      requireCheckout(workspace.checkout)
      using end = watchForEnd(colony, options.signal)
      const { message, strategy, verify: runsHooks = true } = options
      return await mergeNow(
        { colony, target, message, strategy, runsHooks, report, signal: end.signal },
        ports,
      )
    })
  } catch (cause) {
    const error = ColonyError.from(cause)
    // To have had nothing to merge is no failure of the colony's, so what was shown before stays.
    if (error.code === 'nothing_to_merge' && colony.record.removedAt === null) {
      merges.observe(colony, { merge: earlier?.state === 'merged' ? earlier : undefined })
    } else report(progressOfFailure(error))
    throw options.resolve ? await handBack(colony, target, error, ports) : error
  }
}

/** Lands the colonies in this order. It never rejects, and a failure does not hold up the rest. */
export function mergeInOrder(
  names: string[],
  options: MergeOptions,
  ports: QueuePorts,
): Promise<MergeOutcome[]> {
  const outcomeOf = async (colony: string): Promise<MergeOutcome> => {
    try {
      const merged = await merge(ports.colonies.get(colony), options, ports)
      return { colony, merge: merged, error: null, isHandedToAgent: false }
    } catch (cause) {
      const error = ColonyError.from(cause).toJSON()
      const { isHandedToAgent = false } = (error.details ?? {}) as { isHandedToAgent?: boolean }
      return { colony, merge: null, error, isHandedToAgent }
    }
  }
  return Promise.all([...new Set(names)].map(outcomeOf))
}

/** Aborts when the caller gives up, or when the colony is removed. */
function watchForEnd(colony: Colony, caller: AbortSignal | undefined) {
  const end = new AbortController()
  const look = () => {
    const { name, goal } = colony.record
    if (goal !== 'removed' && !caller?.aborted) return
    const why = goal === 'removed' ? 'ended by its removal' : 'cancelled'
    const hint = `Nothing was changed. To try again: colony ${goal === 'removed' ? 'restore' : 'merge'} ${name}`
    end.abort(new ColonyError('wrong_state', `The merge of ${name} was ${why}.`, { hint }))
  }
  colony.changes.on('change', look)
  caller?.addEventListener('abort', look)
  look()
  return {
    signal: end.signal,
    [Symbol.dispose]() {
      colony.changes.off('change', look)
      caller?.removeEventListener('abort', look)
    },
  }
}
