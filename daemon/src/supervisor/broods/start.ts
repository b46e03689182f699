import { randomBytes } from 'node:crypto'
import { ColonyError, freeName, parseColonyName, type Brood, type Params } from '#proto'
import { requireAgentWithin } from '../../shared/agents/index.ts'
import { readSource, type Source } from '../colonies/index.ts'
import type { Broods } from './broods.ts'
import { readPlan } from './read-plan.ts'
import { attemptsOf, nextRunAfter, type Plan } from './rules/plan.ts'
import type { BroodRecord } from './rules/record.ts'
import { newRun } from './rules/state.ts'

interface Owned {
  owner: string
}

type Wishes = Owned & Pick<BroodRecord, 'from' | 'withChanges' | 'allowAll' | 'isByHand'>

export async function runPlan(broods: Broods, params: Params<'runBrood'> & Owned): Promise<Brood> {
  const plan = readPlan(params.plan, params.file)
  return start(broods, plan, await readSource(params, broods.context), params)
}

/** A brood of one task. */
export async function spawnAttempts(broods: Broods, params: Params<'spawnAttempts'> & Owned) {
  const source = await readSource(params, broods.context)
  const { prompt, attempts, agents, check = source.config.merge.check ?? undefined } = params
  const name = params.name === undefined ? source.config.name : parseColonyName(params.name)
  if (params.name !== undefined && broods.has(name)) {
    throw new ColonyError('name_in_use', `A brood named ${name} already exists.`, {
      hint: `Choose another name, or remove that one: colony brood rm ${name}`,
    })
  }
  const task = { name: 'attempts', prompt, attempts, agent: agents, check }
  const plan: Plan = {
    brood: { name, objective: prompt, max_parallel: 1 },
    tasks: [{ ...task, needs: [], retries: 0, when: 'success', approve: false }],
  }
  return start(broods, plan, source, { ...params, isByHand: true })
}

async function start(broods: Broods, plan: Plan, { origin, config }: Source, wishes: Wishes) {
  const { owner, from, withChanges, allowAll, isByHand } = wishes
  const { environment, quotas } = broods.context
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
  broods.colonies.requireRoom(
    owner,
    certain.reduce((sum, task) => sum + attemptsOf(task), 0),
  )
  const now = new Date()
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
