import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import type { Machine } from '../../../contracts/machine/index.ts'
import type { ColonyRecords } from '../records.ts'
import type { ColonyRecord } from '../rules/record.ts'
import type { Candidate } from './garbage.ts'

export interface CleanupPorts {
  records: Pick<ColonyRecords, 'removed' | 'usingStore' | 'markDropped' | 'delete'>
  machine: Pick<Machine, 'withFiles' | 'cleanup' | 'pool'>
  agents: Pick<AgentLink, 'dropConversation'>
}

/** Colonies come before stores, which are free to go once their last colony has. */
export async function findCandidates(ports: CleanupPorts): Promise<Candidate[]> {
  return [
    ...(await Promise.all(ports.records.removed().map((record) => removedColony(record, ports)))),
    ...(await storesWithoutColonies(ports)),
    ...(await unusedDependencySets(ports)),
  ]
}

async function removedColony(
  { id, name, workspace }: ColonyRecord,
  { records, machine, agents }: CleanupPorts,
): Promise<Candidate> {
  return {
    id,
    kind: 'colony',
    name,
    unmerged: await machine.withFiles(workspace, (files) => files.describeUnmerged()),
    measureBytes: () => machine.cleanup.measureBytes({ removed: workspace }),
    async drop() {
      // A gc that is cut short from here on is finished by the next.
      if (!records.markDropped(id)) return false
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
      unmerged: null,
      measureBytes: () => machine.cleanup.measureBytes({ store }),
      async drop() {
        const isUnused = () => records.usingStore(store).length === 0
        if (isUnused()) await machine.pool.drain(store)
        return isUnused() && machine.cleanup.dropStore(store)
      },
    }))
}

async function unusedDependencySets({ machine: { cleanup } }: CleanupPorts): Promise<Candidate[]> {
  return (await cleanup.listUnusedDependencies()).map(({ id, name }) => ({
    id,
    kind: 'dependencies',
    name,
    unmerged: null,
    measureBytes: () => cleanup.measureBytes({ dependencies: id }),
    drop: () => cleanup.dropDependencies(id),
  }))
}
