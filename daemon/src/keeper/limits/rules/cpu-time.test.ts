import { expect, test } from 'vitest'
import { parseProcessTime, ticksBetween } from './cpu-time.ts'

test('CPU time is counted once when processes end', () => {
  const times = (...rows) =>
    new Map(rows.map(([pid, parentPid, ticks]) => [pid, { parentPid, ticks }]))
  const before = times([2, 0, 10], [3, 2, 50], [4, 0, 900], [5, 4, 900])
  // 3 ran for 5 more and was waited for. The command 4 is gone with its child, and 6 is new.
  expect(ticksBetween(before, times([2, 0, 65], [6, 2, 7]))).toBe(12)
  expect(parseProcessTime('7 (a) b) S 2 0 0 0 0 0 0 0 0 0 1 2 3 4 20')).toEqual({
    parentPid: 2,
    ticks: 10,
  })
})
