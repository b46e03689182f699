import { expect, test } from 'vitest'
import { withCutOffPrompts } from './resumption.ts'

const turn = (query, outcome) => ({ query, result: { outcome } })
const earlier = [
  turn('Add a cart', 'cut_off'),
  turn('Finish it', 'completed'),
  turn('Add a page', 'cut_off'),
  turn('Test it', 'cut_off'),
]

test('the prompts that were cut off since the last whole turn are repeated in order', () => {
  expect(withCutOffPrompts('Go on', earlier)).toContain(
    '<conversation>\nUser: Add a page\nUser: Test it\n</conversation>\n\nGo on',
  )
})

test.each([
  ['a first turn', 'Go on', []],
  ['a turn after a whole one', 'Go on', earlier.slice(0, 2)],
  ['a prompt that is given again', 'Carry on. Add a cart', earlier.slice(0, 1)],
  ['a slash command', '/compact', earlier],
])('nothing is added to %s', (_, prompt, turns) => {
  expect(withCutOffPrompts(prompt, turns)).toBe(prompt)
})
