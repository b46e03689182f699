import type { Params, Usage } from '#proto'
import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import type { Clock } from '../../../shared/system/index.ts'
import type { StateDb } from '../../state/index.ts'
import { select, type Identity } from '../rules/selection.ts'
import { parseSince, summarizeUsage } from '../rules/usage.ts'
import { withHistory } from './search.ts'
import { listUptimes } from './uptime.ts'

export interface UsagePorts extends Clock {
  db: StateDb
  agents: Pick<AgentLink, 'costs'>
}

export async function usageOf(
  { db, agents, now }: UsagePorts,
  params: Params<'usage'>,
): Promise<Usage> {
  const sinceMs = params.since === undefined ? null : parseSince(params.since, now().getTime())
  const turns = await agents.costs()
  const uptimes = listUptimes(db, now())
  // Of a colony that gc has dropped, only its uptimes say what it was called.
  const known = new Map<string, Identity>()
  for (const { colonyId: id, name, repo } of uptimes) {
    known.set(id, { id, name, repo, isRemoved: true })
  }
  for (const colony of withHistory(db)) known.set(colony.id, colony)

  const colonies = select([...known.values()], params)
  const usage = summarizeUsage({ colonies, turns, uptimes }, sinceMs)
  return (params.turns ?? params.colony !== undefined) ? usage : { ...usage, turns: null }
}
