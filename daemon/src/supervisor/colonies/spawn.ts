import { ColonyError, freeName, parseColonyName, type Params } from '#proto'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import { newColonyId, noToolset, type Machine, type Source } from '../../contracts/machine/index.ts'
import { requireAgentWithin } from '../../shared/agents/index.ts'
import { readProjectConfig, type Config } from '../../shared/config/index.ts'
import { findOrigin, type Origin } from '../../shared/git/index.ts'
import { layoutOf, type Clock, type Environment } from '../../shared/system/index.ts'
import type { Quotas } from '../access/index.ts'
import { requireEnforceable } from './limits.ts'
import type { ColonyRecord } from './rules/record.ts'

export interface SpawnPorts extends Clock {
  environment: Environment
  keeper: Pick<KeeperClient, 'call'>
  machine: Pick<Machine, 'locate' | 'sandboxes'>
  quotas: Pick<Quotas, 'monthlyUsdOf'>
}

export type SpawnRequest = Params<'spawn'> & Pick<ColonyRecord, 'owner'>

export async function readSource(
  params: Pick<SpawnRequest, 'repo' | 'from'>,
  ports: SpawnPorts,
): Promise<Source> {
  const origin = await findOrigin(ports.environment, params.repo, params.from)
  return { origin, config: await readConfig(origin, ports) }
}

/** Refuses limits that this machine cannot enforce. */
export async function readConfig({ checkout }: Origin, ports: SpawnPorts): Promise<Config> {
  const config = await readProjectConfig(checkout, layoutOf(ports.environment.home).templatesDir)
  await requireEnforceable(config, ports)
  return config
}

/** Checks the rest of a request, before anything is made, and gives it as fields of a record. */
export async function checkRequest(
  request: Pick<SpawnRequest, 'owner' | 'agent' | 'prompt' | 'withChanges'>,
  source: Source,
  { environment, machine, quotas, now }: SpawnPorts,
) {
  await machine.sandboxes.requireDatabase(source)
  const { config } = source
  const { owner, withChanges } = request
  const agentName = request.agent?.toLowerCase() ?? config.agent.default
  if (request.agent ?? request.prompt) {
    const quota = { owner, monthlyUsd: quotas.monthlyUsdOf(owner) }
    requireAgentWithin(config.limits.budgetUsd, agentName, environment, quota)
  }
  const createdAt = now().toISOString()
  const timeline = [{ state: 'spawning' as const, at: createdAt }]
  return { owner, createdAt, timeline, withChanges, agentName } satisfies Partial<ColonyRecord>
}

export function chooseName(
  given: string | undefined,
  { config }: Source,
  isTaken: (name: string) => boolean,
): string {
  if (given === undefined) return freeName(config.name, isTaken)
  const name = parseColonyName(given)
  if (isTaken(name)) throw nameInUse(name)
  return name
}

/** A colony of which nothing has been asked yet. The project's name stands in for its own. */
export function blankRecord(
  { origin, config }: Source,
  { machine, now }: Clock & { machine: Pick<Machine, 'locate'> },
): ColonyRecord {
  const id = newColonyId()
  return {
    id,
    name: config.name,
    createdAt: now().toISOString(),
    removedAt: null,
    origin,
    withChanges: false,
    workspace: machine.locate(id, origin.checkout),
    config,
    toolset: noToolset,
    goal: 'running',
    state: 'spawning',
    timeline: [],
    failure: null,
    limitHit: null,
    warnings: [],
    ip: null,
    isSetUp: false,
    services: {},
    forwards: [],
    agentName: config.agent.default,
  }
}

export function nameInUse(name: string): ColonyError {
  return new ColonyError('name_in_use', `A colony named ${name} already exists.`, {
    hint: `Choose another name, or remove that one: colony rm ${name}`,
  })
}
