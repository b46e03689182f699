import { maxNameLength } from '#proto'
import type { ColonySpec, Machine, Source } from '../../contracts/machine/index.ts'
import { Colony, type ColonyPorts } from './colony.ts'
import type { LifecycleSteps } from './lifecycle-steps.ts'
import { createSandbox, type ProvisionPorts } from './provision.ts'
import type { ColonyRecord } from './rules/record.ts'
import { blankRecord } from './spawn.ts'

export type TemporaryPorts = ColonyPorts &
  ProvisionPorts & {
    steps: Pick<LifecycleSteps, 'bringUp' | 'runTeardown' | 'stop'>
    machine: Pick<Machine, 'locate' | 'pool'>
  }

/** Lends `work` a new colony that no client sees, and deletes it afterwards. `start` brings it up. */
export function withTemporary<T>(
  author: Colony,
  source: Source & { seedTree: string },
  work: (colony: Colony, start: (signal: AbortSignal) => Promise<void>) => Promise<T>,
  ports: TemporaryPorts,
): Promise<T> {
  const { steps, log } = ports
  return withUnlisted(author, source, { seedTree: source.seedTree }, ports, async (colony) => {
    try {
      return await work(colony, (signal) => steps.bringUp(colony, signal))
    } finally {
      await steps
        .runTeardown(colony)
        .then(() => steps.stop(colony))
        .catch((error: unknown) => log.warn({ err: error }, 'a temporary colony did not stop'))
    }
  })
}

/** Lends `work` a sandbox around the colony's files: its own, or one for the while if it has none. */
export function withSandbox<T>(
  colony: Colony,
  work: (sandbox: ColonySpec) => Promise<T>,
  ports: TemporaryPorts,
): Promise<T> {
  const { ip, workspace } = colony.record
  if (ip !== null) return work(colony.spec)
  return withUnlisted(colony, colony.record, { workspace }, ports, async (visitor) => {
    visitor.update({ ip: await createSandbox(visitor, ports) })
    return work(visitor.spec)
  })
}

async function withUnlisted<T>(
  { record }: Colony,
  source: Source,
  patch: Partial<ColonyRecord>,
  ports: TemporaryPorts,
  work: (colony: Colony) => Promise<T>,
): Promise<T> {
  // Only the blank's workspace is ever discarded, never one that `patch` borrows.
  const blank = blankRecord(source, ports)
  await ports.machine.pool.markTemporary(blank.workspace)
  const name = `merge-${record.name}`.slice(0, maxNameLength).replace(/-+$/, '')
  const own = { name, agentName: record.agentName, isUnlisted: true } as const
  try {
    return await work(new Colony({ ...blank, ...own, ...patch }, ports))
  } finally {
    await ports.machine.pool.discard(blank.workspace)
  }
}
