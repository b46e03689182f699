import type { Colony as ColonyView, Resources, ResourceSample } from '#proto'
import type { Colony } from './colony.ts'
import type { Context } from './context.ts'

const unused: Resources = { cpuPercent: 0, memoryBytes: 0, processes: 0 }
const keeperPatienceMs = 5000

/** Null while the keeper is away, so that a colony can still be shown. */
export async function resourcesOf({ id, context }: Colony): Promise<Resources | null> {
  return measure([id], context).then(
    (measured) => measured[id] ?? unused,
    () => null,
  )
}

export async function sampleResources(
  colonies: ColonyView[],
  context: Context,
): Promise<ResourceSample> {
  const measured = await measure(
    colonies.map(({ id }) => id),
    context,
  )
  return {
    at: new Date().toISOString(),
    colonies: colonies.map(({ id, name }) => ({ colonyId: id, name, ...(measured[id] ?? unused) })),
  }
}

function measure(ids: string[], { keeper }: Context) {
  return keeper.call('measure', { ids }, AbortSignal.timeout(keeperPatienceMs))
}
