import { ColonyError, freeName, type Output, type Unrecorded } from '#proto'
import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import type { KeeperClient } from '../../../contracts/keeper/index.ts'
import type { Machine, Source, Stray } from '../../../contracts/machine/index.ts'
import { readProjectConfig } from '../../../shared/config/index.ts'
import { layoutOf, type Clock, type Environment } from '../../../shared/system/index.ts'
import { schemaVersion } from '../../state/index.ts'
import type { Colonies } from '../colonies.ts'
import type { ColonyRecords } from '../records.ts'
import type { ColonyRecord } from '../rules/record.ts'
import { blankRecord } from '../spawn.ts'
import { readManifest } from './manifests.ts'

export interface RebuildPorts extends Clock {
  environment: Environment
  keeper: Pick<KeeperClient, 'call'>
  machine: Pick<Machine, 'salvage' | 'locate' | 'pool'>
  agents: Pick<AgentLink, 'interrupt'>
  records: Pick<ColonyRecords, 'ids'>
  colonies: Pick<Colonies, 'byName' | 'readmit'>
}

/** The workspaces that no record names. Colony deletes none of them by itself. */
export async function listUnrecorded({
  machine,
  records,
}: Pick<RebuildPorts, 'machine' | 'records'>): Promise<Unrecorded[]> {
  return (await machine.salvage.listStrays(records.ids())).map(describe)
}

/** Gives each such workspace a record again, with `parts` for what other features had in it. */
export async function rebuild(ports: RebuildPorts, parts: object): Promise<Output<'rebuild'>> {
  const { machine, records } = ports
  const result: Output<'rebuild'> = { rebuilt: [], failed: [] }
  for (const stray of await machine.salvage.listStrays(records.ids())) {
    try {
      if (stray.kind === 'spare') await machine.pool.discard(stray.workspace)
      else result.rebuilt.push(await bringBack(stray, parts, ports))
    } catch (error) {
      result.failed.push({ ...describe(stray), reason: ColonyError.from(error).message })
    }
  }
  return result
}

async function bringBack(stray: Stray, parts: object, ports: RebuildPorts): Promise<Unrecorded> {
  const { keeper, agents, colonies, records, now } = ports
  const { id, removedAt } = stray
  const kept = readManifest(stray.manifest)?.record ?? {}
  const source = await findSource(stray, ports)
  const sandbox = await keeper.call('find', { id })
  // The requests of a turn that is under way were in the lost database.
  if (sandbox) await agents.interrupt(id).catch(() => undefined)
  if (records.ids().includes(id)) return describe(stray)

  const wanted = describe(stray).name ?? `colony-${id}`
  const isPresent = removedAt === null
  const name = freeName(wanted, (taken) => isPresent && colonies.byName(taken) !== undefined)
  const state = sandbox ? 'building' : 'stopped'
  const isWanted = isPresent && stray.kind === 'colony'
  const record: ColonyRecord = {
    ...{ ...blankRecord(source, ports), createdAt: stray.createdAt, ...parts, ...kept, ...source },
    ...{ id, name, workspace: { ...stray.workspace, checkout: source.origin.checkout } },
    ...{ state, timeline: [{ state, at: now().toISOString() }], ip: sandbox?.ip ?? null },
    removedAt: isPresent ? null : (kept.removedAt ?? removedAt),
    goal: !isWanted ? 'removed' : sandbox ? 'running' : 'stopped',
  }
  await colonies.readmit(record)
  return { ...describe(stray), name, isRemoved: !isWanted }
}

async function findSource(stray: Stray, { environment }: RebuildPorts): Promise<Source> {
  const manifest = readManifest(stray.manifest)
  const origin = manifest?.record.origin ?? stray.origin
  if (!origin) {
    const why = stray.hasStore ? 'Nothing says which checkout it is of.' : 'Its store has gone.'
    throw new ColonyError('not_found', why)
  }
  const kept = manifest?.version === schemaVersion ? manifest.record.config : undefined
  const { templatesDir } = layoutOf(environment.home)
  return { origin, config: kept ?? (await readProjectConfig(origin.checkout, templatesDir)) }
}

function describe({ id, name, origin, path, kind, removedAt, manifest }: Stray): Unrecorded {
  const kept = readManifest(manifest)?.record
  return {
    ...{ id, path, isSpare: kind !== 'colony', isRemoved: removedAt !== null },
    name: kept?.name ?? name ?? null,
    repo: (kept?.origin ?? origin)?.checkout ?? null,
  }
}
