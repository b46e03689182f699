import type { Logger } from 'pino'
import { ColonyError } from '#proto'
import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import type { Machine } from '../../../contracts/machine/index.ts'
import type { ColonyRecords } from '../records.ts'
import type { ColonyRecord } from '../rules/record.ts'
import { snapshotsSuffix, type Candidate } from './garbage.ts'

export interface CleanupPorts {
  records: Pick<ColonyRecords, 'removed' | 'usingStore' | 'markDropped' | 'delete' | 'namedObjects'>
  machine: Pick<Machine, 'withFiles' | 'cleanup' | 'pool'>
  agents: Pick<AgentLink, 'dropConversation'>
  log: Pick<Logger, 'warn'>
}

/** Colonies come before stores, which are free to go once their last colony has. */
export async function findCandidates(ports: CleanupPorts): Promise<Candidate[]> {
  return [
    ...ports.records.removed().map((record) => removedColony(record, ports)),
    ...(await storesWithoutColonies(ports)),
    ...(await oldSnapshots(ports)),
    ...(await unusedDependencySets(ports)),
  ]
}

function removedColony(
  { id, name, workspace, removedAt, isDropped }: ColonyRecord,
  { records, machine, agents }: CleanupPorts,
): Candidate {
  return {
    id,
    kind: 'colony',
    name,
    describeUnmerged: () =>
      isDropped
        ? Promise.resolve(null)
        : machine
            .withFiles(workspace, (files) => files.describeUnmerged())
            .catch(
              (error: unknown) =>
                `work that could not be compared (${ColonyError.from(error).message})`,
            ),
    measureBytes: () => machine.cleanup.measureBytes({ removed: workspace }),
    async drop() {
      // A gc that is cut short from here on is finished by the next.
      if (!records.markDropped(id, removedAt)) return false
      await Promise.all([
        machine.withFiles(workspace, (files) => files.drop()),
        agents.dropConversation(id),
      ])
      records.delete(id)
      return true
    },
  }
}

async function storesWithoutColonies({ records, machine }: CleanupPorts): Promise<Candidate[]> {
  return (await machine.cleanup.listStores())
    .filter(({ store, ids }) => {
      const users = records.usingStore(store)
      const isRecorded = (id: string) => users.some((record) => record.id === id)
      return ids.every(isRecorded) && users.every(({ removedAt }) => removedAt !== null)
    })
    .map(({ name, store }) => ({
      id: name,
      kind: 'store',
      name,

      measureBytes: () => machine.cleanup.measureBytes({ store }),
      async drop() {
        const isUnused = () => records.usingStore(store).length === 0
        if (isUnused()) await machine.pool.drain(store)
        return isUnused() && machine.cleanup.dropStore(store)
      },
    }))
}

/** What nothing needs in the stores that have colonies. */
async function oldSnapshots({
  records,
  machine: { cleanup },
  log,
}: CleanupPorts): Promise<Candidate[]> {
  return (await cleanup.listStores())
    .filter(({ store }) => records.usingStore(store).some(({ removedAt }) => removedAt === null))
    .map(({ name, store }) => ({
      id: name + snapshotsSuffix,
      kind: 'store',
      name: `${name} (old snapshots)`,
      measureBytes: () =>
        cleanup.measureUnneeded(store, records.namedObjects()).catch((err: unknown) => {
          log.warn({ err, store }, 'a store cannot be pruned')
          return 0
        }),
      drop: () => cleanup.prune(store, records.namedObjects()).then(() => true),
    }))
}

async function unusedDependencySets({ machine: { cleanup } }: CleanupPorts): Promise<Candidate[]> {
  return (await cleanup.listUnusedDependencies()).map(({ id, name }) => ({
    id,
    kind: 'dependencies',
    name,

    measureBytes: () => cleanup.measureBytes({ dependencies: id }),
    drop: () => cleanup.dropDependencies(id),
  }))
}
