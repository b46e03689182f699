import { expect, test } from 'vitest'
import { Attempts } from './attempts.ts'

const minuteMs = 60_000

function twoAttemptsAt(...minutes: number[]) {
  const attempts = new Attempts(2)
  for (const minute of minutes) attempts.count('ada', minute * minuteMs)
  return attempts
}

test('the limit holds for one key, and says when the oldest attempt stops counting', () => {
  const attempts = twoAttemptsAt(0, 10)
  expect(() => attempts.requireRoom('bob', 12 * minuteMs)).not.toThrow()
  expect(() => attempts.requireRoom('ada', 12 * minuteMs)).toThrow(
    expect.objectContaining({
      code: 'rate_limited',
      hint: expect.stringContaining('in 3 minutes'),
      details: { retryAfterSeconds: 180 },
    }),
  )
})

test('an attempt counts for exactly fifteen minutes, and frees only its own place', () => {
  const attempts = twoAttemptsAt(0, 10)
  expect(() => attempts.requireRoom('ada', 15 * minuteMs - 1)).toThrow('Too many')
  expect(() => attempts.requireRoom('ada', 15 * minuteMs)).not.toThrow()
  attempts.count('ada', 15 * minuteMs)
  expect(() => attempts.requireRoom('ada', 24 * minuteMs)).toThrow('Too many')
})

test('a success takes back its own attempt, but not the failures before it', () => {
  const attempts = twoAttemptsAt(0, 1)
  attempts.forgive('ada')
  expect(() => attempts.requireRoom('ada', 2 * minuteMs)).not.toThrow()
  attempts.count('ada', 2 * minuteMs)
  expect(() => attempts.requireRoom('ada', 2 * minuteMs)).toThrow('Too many')
})
