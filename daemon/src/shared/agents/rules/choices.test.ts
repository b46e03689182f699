import { expect, test } from 'vitest'
import { choicesIn } from './choices.ts'

const options = ['Red', 'Yes, please', '1'].map((label) => ({ label, description: '' }))

test.each([
  ['2', ['Yes, please']],
  ['1', ['1']],
  [' rED ', ['Red']],
  ['yes, please', ['Yes, please']],
  ['red, 2,Red', ['Red', 'Yes, please']],
  ['Red, but darker', ['Red, but darker']],
  ['8080', ['8080']],
])('%s is the answer %j', (typed, expected) => {
  expect(choicesIn(typed, { text: 'Which?', options, takesSeveral: true })).toEqual(expected)
})
