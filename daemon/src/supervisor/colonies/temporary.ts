import type { Logger } from 'pino'
import { maxNameLength } from '#proto'
import type { Machine, Source } from '../../contracts/machine/index.ts'
import { Colony, type ColonyPorts } from './colony.ts'
import type { LifecycleSteps } from './lifecycle-steps.ts'
import { blankRecord } from './spawn.ts'

export type TemporaryPorts = ColonyPorts & {
  steps: Pick<LifecycleSteps, 'bringUp' | 'runTeardown' | 'stop'>
  log: Logger
  machine: Pick<Machine, 'locate' | 'pool'>
}

/** Lends `work` a new colony that no client sees, and deletes it afterwards. `start` brings it up. */
export async function withTemporary<T>(
  { record: author }: Colony,
  source: Source & { seedTree: string },
  work: (colony: Colony, start: (signal: AbortSignal) => Promise<void>) => Promise<T>,
  ports: TemporaryPorts,
): Promise<T> {
  const { steps, machine, log } = ports
  const name = `merge-${author.name}`.slice(0, maxNameLength).replace(/-+$/, '')
  const own = {
    name,
    agentName: author.agentName,
    seedTree: source.seedTree,
    isUnlisted: true,
  } as const
  const colony = new Colony({ ...blankRecord(source, ports), ...own }, ports)
  await machine.pool.markTemporary(colony.workspace)
  try {
    return await work(colony, (signal) => steps.bringUp(colony, signal))
  } finally {
    await steps
      .runTeardown(colony)
      .then(() => steps.stop(colony))
      .catch((error: unknown) => log.warn({ err: error }, 'a temporary colony did not stop'))
    await machine.pool.discard(colony.workspace)
  }
}
