import type { Colony as ColonyView, Resources, ResourceSample } from '#proto'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import type { Clock } from '../../shared/system/index.ts'
import type { Colony } from './colony.ts'

export interface ResourcePorts extends Clock {
  keeper: Pick<KeeperClient, 'call'>
}

const unused: Resources = { cpuPercent: 0, memoryBytes: 0, processes: 0 }
const keeperTimeoutMs = 5000

/** Null while the keeper is away, so that a colony can still be shown. */
export async function resourcesOf({ id }: Colony, ports: ResourcePorts): Promise<Resources | null> {
  return measure([id], ports).then(
    (measured) => measured[id] ?? unused,
    () => null,
  )
}

export async function sampleResources(
  colonies: ColonyView[],
  ports: ResourcePorts,
): Promise<ResourceSample> {
  const measured = await measure(
    colonies.map(({ id }) => id),
    ports,
  )
  return {
    at: ports.now().toISOString(),
    colonies: colonies.map(({ id, name }) => ({ colonyId: id, name, ...(measured[id] ?? unused) })),
  }
}

function measure(ids: string[], { keeper }: ResourcePorts) {
  return keeper.call('measure', { ids }, AbortSignal.timeout(keeperTimeoutMs))
}
