import type { Warning } from '#proto'
import type { Machine, MachineRecords, Source, Spare } from '../../contracts/machine/index.ts'
import type { Actor } from './actor.ts'
import { requireEnforceable } from './limits.ts'
import { checkNewStore, claimWhole } from './repairs/require-whole.ts'
import { enter } from './rules/lifecycle.ts'
import type { ColonyRecord } from './rules/record.ts'
import {
  blankRecord,
  checkRequest,
  readSource,
  type SpawnPorts,
  type SpawnRequest,
} from './spawn.ts'

export type CreatePorts = SpawnPorts & {
  machine: Pick<Machine, 'pool' | 'findLoss' | 'hasStore' | 'storeOf'>
  spares: Pick<MachineRecords['spares'], 'forget'>
}

/** The colonies that the new one joins. */
interface Register {
  records: () => ColonyRecord[]
  nameFor: (source: Source) => string
  add: (record: ColonyRecord, alsoWrite?: () => void) => Actor
}

/** Makes a colony of a spare, if there is one that is just as a new colony would be. */
export async function createColony(
  request: SpawnRequest,
  { records, nameFor, add }: Register,
  ports: CreatePorts,
): Promise<{ actor: Actor; spare?: Spare; warnings?: Warning[] }> {
  const { machine, spares, now } = ports
  const pooled = request.withChanges
    ? undefined
    : await machine.pool.findSource(request.repo, request.from)
  const source = pooled ?? (await readSource(request, ports))
  const record = { ...blankRecord(source, ports), ...(await checkRequest(request, source, ports)) }
  // A name that is refused should not cost a spare.
  nameFor(source)
  const hasStore = await machine.hasStore(record.workspace)
  const warnings = hasStore ? [] : await checkNewStore(record, records(), ports)
  const spare = pooled && (await claimWhole(pooled, record.agentName, machine))
  if (!spare) {
    if (pooled) await requireEnforceable(source.config, ports)
    return { actor: add({ ...record, name: nameFor(source) }), warnings }
  }
  const { id, workspace, toolset } = spare
  try {
    const entered = enter(record, 'provisioning', now().toISOString())
    const claimed = { ...record, ...entered, id, workspace, toolset, name: nameFor(source) }
    return { actor: add(claimed, () => spares.forget(id)), spare }
  } catch (error) {
    void machine.pool.discard(workspace)
    machine.pool.noteSpawn(source)[Symbol.dispose]()
    throw error
  }
}
