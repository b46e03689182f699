import { basename } from 'node:path'
import type { Totals, TurnCost, Usage } from '#proto'
import { ColonyError } from '#proto/errors'
import type { Identity } from './selection.ts'

/** A span of time for which a colony had a sandbox. */
export interface Uptime {
  colonyId: string
  name: string
  repo: string
  agent: string
  fromMs: number
  untilMs: number
}

/** A turn, or the part of an uptime that lies in one day. */
interface Item {
  colony: Identity
  agent: string
  day: string
  turn?: TurnCost
  upMs?: number
}

const hourMs = 3_600_000
const dayMs = 24 * hourMs
const unitsMs: Record<string, number> = { m: 60_000, h: hourMs, d: dayMs, w: 7 * dayMs }

export function summarizeUsage(
  { colonies, turns, uptimes }: { colonies: Identity[]; turns: TurnCost[]; uptimes: Uptime[] },
  sinceMs: number | null,
): Usage {
  const byId = new Map(colonies.map((colony) => [colony.id, colony]))
  const items: Item[] = []
  for (const turn of turns) {
    const colony = byId.get(turn.colonyId)
    if (!colony || Date.parse(turn.at) < (sinceMs ?? 0)) continue
    items.push({ colony, agent: turn.agent, day: dayOf(Date.parse(turn.at)), turn })
  }
  for (const { colonyId, agent, fromMs, untilMs } of uptimes) {
    const colony = byId.get(colonyId)
    if (!colony) continue
    for (let atMs = Math.max(fromMs, sinceMs ?? 0); atMs < untilMs;) {
      const endMs = Math.min(untilMs, atMs - (atMs % dayMs) + dayMs)
      items.push({ colony, agent, day: dayOf(atMs), upMs: endMs - atMs })
      atMs = endMs
    }
  }
  const projectOf = ({ repo }: Identity) => ({ project: basename(repo), repo })
  return {
    since: sinceMs === null ? null : new Date(sinceMs).toISOString(),
    total: totalsOf(items),
    projects: grouped(items, ({ colony }) => projectOf(colony)),
    colonies: grouped(items, ({ colony }) => ({ ...projectOf(colony), ...colony })),
    days: grouped(items, ({ day, colony, agent }) => ({ day, ...projectOf(colony), agent })),
    turns: items.flatMap(({ turn }) => turn ?? []),
  }
}

/** An age such as `7d`, or a date or time in ISO 8601. */
export function parseSince(text: string, nowMs: number): number {
  const [, amount, unit = ''] = /^(\d+)([mhdw])$/.exec(text) ?? []
  const sinceMs = /^\d{4}-\d\d-\d\d/.test(text)
    ? Date.parse(text)
    : nowMs - Number(amount) * (unitsMs[unit] ?? NaN)
  if (!Number.isNaN(sinceMs)) return Math.max(0, sinceMs)
  throw new ColonyError(
    'invalid_request',
    `${JSON.stringify(text)} is neither an age nor a date.`,
    {
      hint: 'Give one such as 30m, 24h, 7d, 2w or 2026-01-31.',
    },
  )
}

const dayOf = (ms: number) => new Date(ms).toISOString().slice(0, 10)
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0)

/** One row for each key, in the order of the key's fields. */
function grouped<Key extends object>(items: Item[], keyOf: (item: Item) => Key) {
  const groups = Map.groupBy(items, (item) => {
    const { id, ...key }: { id?: string } = keyOf(item)
    return JSON.stringify([key, id])
  })
  return [...groups]
    .sort(([a], [b]) => a.localeCompare(b))
    .flatMap(([, group]) => (group[0] ? { ...keyOf(group[0]), ...totalsOf(group) } : []))
}

function totalsOf(items: Item[]): Totals {
  const turns = items.flatMap(({ turn }) => turn ?? [])
  const costs = turns.flatMap(({ costUsd }) => costUsd ?? [])
  const counts = turns.flatMap(({ tokens }) => tokens ?? [])
  const count = (kind: keyof (typeof counts)[number]) => sum(counts.map((tokens) => tokens[kind]))
  const tokens = {
    input: count('input'),
    output: count('output'),
    cacheRead: count('cacheRead'),
    cacheWrite: count('cacheWrite'),
  }
  return {
    turns: turns.length,
    tokens: counts.length > 0 ? tokens : null,
    turnsWithoutTokens: turns.length - counts.length,
    costUsd: costs.length > 0 ? sum(costs) : null,
    turnsWithoutCost: turns.length - costs.length,
    colonyHours: sum(items.map(({ upMs = 0 }) => upMs)) / hourMs,
  }
}
