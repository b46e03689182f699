import { randomBytes } from 'node:crypto'
import { ColonyError, freeName, parseColonyName, type Params } from '#proto'
import { requireDatabase } from '../../machine/databases/index.ts'
import { noToolset } from '../../machine/runtimes/index.ts'
import { requireAgentWithin } from '../../shared/agents/index.ts'
import { readProjectConfig } from '../../shared/config/index.ts'
import type { Context } from './context.ts'
import { requireEnforceable } from './limits.ts'
import type { ColonyRecord } from './rules/record.ts'

export type Source = Pick<ColonyRecord, 'origin' | 'config'>

export type SpawnWish = Params<'spawn'> & Pick<ColonyRecord, 'owner'>

export async function readSource(
  params: Pick<Params<'spawn'>, 'repo' | 'from'>,
  context: Context,
): Promise<Source> {
  const origin = await context.workspaces.findOrigin(params.repo, params.from)
  const config = await readProjectConfig(origin.checkout, context.layout.templatesDir)
  await requireEnforceable(config, context)
  return { origin, config }
}

/** Checks the rest of a spawn's wishes, before anything is made, and gives them as a record's. */
export function wishesOf(params: SpawnWish, { config, origin }: Source, context: Context) {
  requireDatabase(config, { environment: context.environment, root: origin.checkout })
  const { owner } = params
  const agentName = params.agent?.toLowerCase() ?? config.agent.default
  if (params.agent ?? params.prompt) {
    const quota = { owner, monthlyUsd: context.quotas.monthlyUsdOf(owner) }
    requireAgentWithin(config.limits.budgetUsd, agentName, context.environment, quota)
  }
  const createdAt = new Date().toISOString()
  return {
    owner,
    createdAt,
    timeline: [{ state: 'spawning', at: createdAt }],
    withChanges: params.withChanges,
    agentName,
    allowAll: params.allowAll,
    pendingPrompt: params.prompt ?? null,
    task: params.prompt ?? null,
  } satisfies Partial<ColonyRecord>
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

/** A colony of which nobody has wished anything yet. The project's name stands in for its own. */
export function blankRecord({ origin, config }: Source, context: Context): ColonyRecord {
  const id = randomBytes(6).toString('hex')
  return {
    id,
    name: config.name,
    createdAt: new Date().toISOString(),
    removedAt: null,
    origin,
    withChanges: false,
    workspace: context.workspaces.locate(id, origin.checkout),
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
    agent: { name: null, state: 'none', isQueued: false, costUsd: null, error: null, unseen: null },
    allowAll: false,
    pendingPrompt: null,
    task: null,
  }
}

export function nameInUse(name: string): ColonyError {
  return new ColonyError('name_in_use', `A colony named ${name} already exists.`, {
    hint: `Choose another name, or remove that one: colony rm ${name}`,
  })
}
