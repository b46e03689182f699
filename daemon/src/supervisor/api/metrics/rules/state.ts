import {
  AgentState,
  ColonyState,
  type Colony,
  type Request,
  type TurnCost,
  type Webhook,
} from '#proto'
import type { Metric, Sample } from './format.ts'

interface State {
  colonies: Colony[]
  requests: Request[]
  turns: TurnCost[]
  webhooks: Webhook[]
  memory: { rss: number; heapUsed: number }
}

const tokenKinds = {
  input: 'input',
  output: 'output',
  cacheRead: 'cache_read',
  cacheWrite: 'cache_write',
}

export function stateMetrics({ colonies, requests, turns, webhooks, memory }: State): Metric[] {
  // A running turn's figures are provisional, and a counter must never fall.
  const ended = turns.filter(({ outcome }) => outcome !== 'running')
  const byAgent = [...Map.groupBy(ended, ({ agent }) => agent)]
  const costs = byAgent.map(([agent, own]): Sample => [
    sum(own.map(({ costUsd }) => costUsd)),
    { agent },
  ])
  const tokens = byAgent.flatMap(([agent, own]) =>
    Object.entries(tokenKinds).map(([key, kind]): Sample => [
      sum(own.map(({ tokens }) => tokens?.[key as keyof typeof tokenKinds])),
      { agent, kind },
    ]),
  )
  const ofWebhooks = (field: 'backlog' | 'dropped') =>
    webhooks.map((webhook): Sample => [webhook[field], { webhook: webhook.id }])
  const states = countBy(
    'state',
    ColonyState.options,
    colonies.map(({ state }) => state),
  )
  const agents = countBy(
    'state',
    AgentState.options,
    colonies.map(({ agent }) => agent.state),
  )
  const waiting = countBy(
    'kind',
    ['approval', 'question'],
    requests.map(({ kind }) => kind),
  )
  return [
    metric('colony_colonies', 'Colonies by state.', states),
    metric('colony_agents', "Colonies by their agent's state.", agents),
    metric('colony_waiting_requests', 'Requests that wait for a person.', waiting),
    metric('colony_cost_usd_total', 'What the turns that have ended cost.', costs),
    metric('colony_tokens_total', 'The tokens of the turns that have ended.', tokens),
    metric('colony_webhook_backlog', 'Events that wait to be delivered.', ofWebhooks('backlog')),
    metric('colony_webhook_dropped_total', 'Events given up.', ofWebhooks('dropped')),
    metric('process_resident_memory_bytes', "The supervisor's memory.", [[memory.rss]]),
    metric('nodejs_heap_size_used_bytes', "The supervisor's heap.", [[memory.heapUsed]]),
  ]
}

function metric(name: string, help: string, samples: Sample[]): Metric {
  return { name, help, samples, type: name.endsWith('_total') ? 'counter' : 'gauge' }
}

function countBy(label: string, possible: string[], found: string[]): Sample[] {
  return possible.map((value) => [found.filter((one) => one === value).length, { [label]: value }])
}

const sum = (numbers: (number | null | undefined)[]) =>
  numbers.reduce<number>((total, number) => total + (number ?? 0), 0)
