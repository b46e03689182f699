import { expect, test } from 'vitest'
import { afterExit } from './restart.ts'

const run = (exitCode, earlierQuickCrashes = 0, lastedMs = 50) => ({
  exitCode,
  earlierQuickCrashes,
  lastedMs,
})

test('quick crashes back off and then count as a loop, unless a steady run comes between', () => {
  expect([0, 1, 2, 3].map((earlier) => afterExit('on-failure', run(1, earlier)).delayMs)).toEqual([
    200, 400, 800, 1600,
  ])
  expect(afterExit('on-failure', run(1, 4))).toEqual({
    action: 'give_up',
    error: expect.stringContaining('Crash loop'),
  })
  expect(afterExit('on-failure', run(1, 4, 60_000))).toMatchObject({
    action: 'restart',
    delayMs: 200,
  })
})

test('the policy decides what an exit means', () => {
  expect(afterExit('on-failure', run(0)).action).toBe('rest')
  expect(afterExit('always', run(0)).action).toBe('restart')
  expect(afterExit('never', run(1)).action).toBe('give_up')
})
