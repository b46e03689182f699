import { expect, test } from 'vitest'
import { parseSince, summarizeUsage } from './usage.ts'

const at = (time) => Date.parse(`2026-01-${time}:00Z`)
const turn = (colonyId, time, costUsd) => {
  return { colonyId, agent: 'claude', at: new Date(at(time)).toISOString(), tokens: null, costUsd }
}
const facts = {
  colonies: ['a', 'b'].map((id) => ({ id, name: id, repo: '/code/app', isRemoved: false })),
  turns: [turn('a', '01T23:00', 1), turn('a', '02T01:00', 2), turn('b', '02T01:00', null)],
  uptimes: [{ colonyId: 'a', agent: 'claude', fromMs: at('01T22:00'), untilMs: at('02T03:00') }],
}

test('an unreported cost is unknown, and a total says how many turns it lacks', () => {
  const { total, colonies } = summarizeUsage(facts, null)
  expect(total).toMatchObject({ turns: 3, costUsd: 3, turnsWithoutCost: 1, tokens: null })
  expect(colonies.map(({ costUsd }) => costUsd)).toEqual([3, null])
})

test('hours are split at midnight, and cut at since', () => {
  expect(summarizeUsage(facts, null).days).toMatchObject([
    { day: '2026-01-01', project: 'app', colonyHours: 2, costUsd: 1 },
    { day: '2026-01-02', project: 'app', colonyHours: 3, costUsd: 2 },
  ])
  const { total } = summarizeUsage(facts, parseSince('3h', at('02T03:30')))
  expect(total).toMatchObject({ turns: 2, costUsd: 2, colonyHours: 2.5 })
  expect(parseSince('2026-01-02', 0)).toBe(at('02T00:00'))
  expect(() => parseSince('7', 0)).toThrow('neither an age nor a date')
})
