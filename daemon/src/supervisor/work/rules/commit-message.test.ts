import { expect, test } from 'vitest'
import { commitMessage } from './commit-message.ts'

const work = { ownMessages: ['Add a\n', 'Add b'], paths: ['a', 'b'] }

test.each([
  ['Fix login', work, 'Fix login\n\nColony: one'],
  ['  ', work, 'Add a\n\nAdd b\n\nColony: one'],
  [null, { paths: ['a', 'b'] }, 'Update a, b\n\nColony: one'],
  [null, { paths: ['a', 'b'.repeat(80)] }, 'Update a and 1 more\n\nColony: one'],
  [null, {}, 'Merge colony one'],
])('the task comes first, then the commits, then the files: %j', (task, done, message) => {
  expect(commitMessage('one', task, done)).toBe(message)
})

test('a long first line is cut at a word, and given whole in the body', () => {
  const task = 'word '.repeat(20).trim()
  expect(commitMessage('one', task).split('\n\n')).toEqual([
    `${'word '.repeat(14).trim()}…`,
    task,
    'Colony: one',
  ])
})
