import { expect, onTestFinished, test, vi } from 'vitest'
import { Pace } from './pace.ts'

test('looks that never end hold up neither other looks nor an answer', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const pace = new Pace()
  const stuck = [1, 2, 3].map(() => pace.run(() => new Promise(() => undefined)))
  const other = pace.run(() => Promise.resolve('seen'))
  const answer = pace.waitFor(Promise.all(stuck)).then(() => 'answered')
  await vi.runAllTimersAsync()
  expect([await other, await answer]).toEqual(['seen', 'answered'])
})
