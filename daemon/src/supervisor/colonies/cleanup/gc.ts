import type { Garbage, Params } from '#proto'
import { findCandidates, type CleanupPorts } from './candidates.ts'
import { dropGarbage, snapshotsSuffix } from './garbage.ts'

/** Drops what is named, and then what only the dropped colonies needed in their stores. */
export async function collectGarbage(
  params: Params<'gc'>,
  ports: CleanupPorts,
): Promise<Garbage[]> {
  const { records, machine, log } = ports
  const named = records.removed().filter(({ id }) => params.ids.includes(id))
  const dropped = await dropGarbage(await findCandidates(ports), params)
  const stores = new Set(named.map(({ workspace }) => workspace.store))
  for (const { name, store } of await machine.cleanup.listStores()) {
    const isDue = stores.has(store) || params.ids.includes(name)
    if (!isDue || params.ids.includes(name + snapshotsSuffix)) continue
    await machine.cleanup
      .prune(store, records.namedObjects())
      .catch((err: unknown) => log.warn({ err, store }, 'a store was not pruned'))
  }
  return dropped
}
