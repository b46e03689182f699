import { randomBytes } from 'node:crypto'
import { ColonyError, freeName, parseColonyName, type Brood, type Params } from '#proto'
import type { Source } from '../../contracts/machine/index.ts'
import { requireAgentWithin } from '../../shared/agents/index.ts'
import type { Clock, Environment } from '../../shared/system/index.ts'
import type { Quotas } from '../access/index.ts'
import type { Colonies } from '../colonies/index.ts'
import type { Broods } from './broods.ts'
import { readPlan } from './read-plan.ts'
import { attemptsOf, nextRunAfter, type Plan } from './rules/plan.ts'
import type { BroodRecord } from './rules/record.ts'
import { newRun } from './rules/state.ts'

export interface StartPorts extends Clock {
  environment: Environment
  broods: Pick<Broods, 'has' | 'add'>
  colonies: Pick<Colonies, 'readSource' | 'requireRoom'>
  quotas: Pick<Quotas, 'monthlyUsdOf' | 'requireFunds'>
}

interface Owned {
  owner: string
}

type StartOptions = Owned & Pick<BroodRecord, 'from' | 'withChanges' | 'allowAll' | 'isByHand'>

export async function runPlan(
  params: Params<'runBrood'> & Owned,
  ports: StartPorts,
): Promise<Brood> {
  const plan = readPlan(params.plan, params.file, ports.now())
  return start(plan, await ports.colonies.readSource(params), params, ports)
}

/** A brood of one task. */
export async function spawnAttempts(params: Params<'spawnAttempts'> & Owned, ports: StartPorts) {
  const source = await ports.colonies.readSource(params)
  const { prompt, attempts, agents, check = source.config.merge.check ?? undefined } = params
  const name = params.name === undefined ? source.config.name : parseColonyName(params.name)
  if (params.name !== undefined && ports.broods.has(name)) {
    throw new ColonyError('name_in_use', `A brood named ${name} already exists.`, {
      hint: `Choose another name, or remove that one: colony brood rm ${name}`,
    })
  }
  const task = { name: 'attempts', prompt, attempts, agent: agents, check }
  const plan: Plan = {
    brood: { name, objective: prompt, max_parallel: 1 },
    tasks: [{ ...task, needs: [], retries: 0, when: 'success', approve: false }],
  }
  return start(plan, source, { ...params, isByHand: true }, ports)
}

async function start(
  plan: Plan,
  { origin, config }: Source,
  options: StartOptions,
  ports: StartPorts,
) {
  const { owner, from, withChanges, allowAll, isByHand } = options
  const { environment, broods, colonies, quotas } = ports
  const { name, schedule, budget_usd: budgetUsd = config.limits.budgetUsd } = plan.brood
  const agents = plan.tasks.flatMap(({ prompt, agent }) =>
    prompt === undefined ? [] : agent.length > 0 ? agent : [config.agent.default],
  )
  for (const agent of new Set(agents)) {
    requireAgentWithin(budgetUsd, agent.toLowerCase(), environment, {
      owner,
      monthlyUsd: quotas.monthlyUsdOf(owner),
    })
  }
  if (agents.length > 0) await quotas.requireFunds(owner)
  const certain = plan.tasks.filter(({ when, approve }) => when !== 'failure' && !approve)
  colonies.requireRoom(
    owner,
    certain.reduce((sum, task) => sum + attemptsOf(task), 0),
  )
  const now = ports.now()
  const record: BroodRecord = {
    id: randomBytes(6).toString('hex'),
    name: freeName(name.toLowerCase(), (taken) => broods.has(taken)),
    ...{
      createdAt: now.toISOString(),
      endedAt: null,
      owner,
      origin,
      from,
      withChanges,
      allowAll,
      isByHand,
    },
    nextRunAt: schedule === undefined ? undefined : nextRunAfter(schedule, now),
  }
  return broods.add(record, newRun(plan)).view
}
