import { maxNameLength } from '#proto'
import { discard, rememberSpare } from '../../machine/pool/index.ts'
import { bringUp } from './bring-up.ts'
import { Colony } from './colony.ts'
import { createSandbox } from './provision.ts'
import type { ColonyRecord } from './rules/record.ts'
import { blankRecord, type Source } from './spawn.ts'
import { runTeardown, stop } from './tear-down.ts'

/**
 * Lends `work` a new colony that no client sees, and deletes it afterwards. `start` brings it up.
 */
export function withTrial<T>(
  author: Colony,
  source: Source & { seedTree: string },
  work: (trial: Colony, start: (signal: AbortSignal) => Promise<void>) => Promise<T>,
): Promise<T> {
  return withUnlisted(author, source, { seedTree: source.seedTree }, async (trial) => {
    try {
      return await work(trial, (signal) => bringUp(trial, signal))
    } finally {
      await runTeardown(trial)
        .then(() => stop(trial))
        .catch((error: unknown) => author.context.log.warn({ err: error }, 'a trial did not stop'))
    }
  })
}

/** Lends `work` a sandbox around the colony's files: its own, or one for the while if it has none. */
export function withSandbox<T>(colony: Colony, work: (place: Colony) => Promise<T>): Promise<T> {
  const { ip, workspace } = colony.record
  if (ip !== null) return work(colony)
  return withUnlisted(colony, colony.record, { workspace }, async (visitor) => {
    visitor.update({ ip: await createSandbox(visitor) })
    return work(visitor)
  })
}

async function withUnlisted<T>(
  { context, record }: Colony,
  source: Source,
  patch: Partial<ColonyRecord>,
  work: (colony: Colony) => Promise<T>,
): Promise<T> {
  // Only the blank is ever discarded, never a workspace that `patch` borrows. As a spare's row, it
  // is also discarded after a crash.
  const blank = blankRecord(source, context)
  rememberSpare(blank, context)
  const name = `merge-${record.name}`.slice(0, maxNameLength).replace(/-+$/, '')
  const own = { name, agentName: record.agentName, isUnlisted: true } as const
  try {
    return await work(new Colony({ ...blank, ...own, ...patch }, context))
  } finally {
    await discard({ colony: new Colony(blank, context) })
  }
}
