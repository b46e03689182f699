import { expect, test } from 'vitest'
import { openDatabase } from '../../shared/sqlite/database.ts'
import { Records } from '../records.ts'
import { migrations } from '../schema.ts'
import { search } from './search.ts'

const database = openDatabase(':memory:', migrations)
const events = [
  { type: 'prompt', text: 'Fix the "login" bug OR NOT' },
  { type: 'delta', of: 'text', text: 'login' },
  { type: 'text', text: `${'filler '.repeat(100)}The Café logins fail.${' filler'.repeat(100)}` },
  { type: 'tool_use', tool: 'Bash', input: {}, summary: 'cat src/auth.ts && echo 100%' },
  { type: 'tool_result', text: 'ログインに失敗しました' },
  { type: 'completion', outcome: 'completed', costUsd: null },
]
for (const [index, event] of events.entries()) {
  const entry = { id: index + 1, at: '2026-01-01T00:00:00.000Z', event }
  const colonyId = index === 0 ? 'a' : 'b'
  new Records(database).append('s', { type: 'entry', sequence: entry.id, colonyId, entry })
}
const find = (text, more = {}) => search(database, { text, limit: 10, ...more })
const ids = (text, more = {}) => find(text, more).map(({ entryId }) => entryId)

test.each([
  ['LOGIN', [3, 1]],
  ['bug login', [1]],
  ['cafe', [3]],
  ['"login', [3, 1]],
  ['OR NOT', [1]],
  ['login OR cat', []],
  ['src/auth.ts', [4]],
  ['&&', [4]],
  ['%', [4]],
  ['失敗', [5]],
  ["said:login NEAR( ^ * '; --", []],
])('a search for %s is only text, and finds no delta', (text, expected) => {
  expect(ids(text)).toEqual(expected)
})

test('a search is paged and filtered, and its snippet shows the word', () => {
  expect(ids('login', { limit: 1 })).toEqual([3])
  expect(ids('login', { before: 3 })).toEqual([1])
  expect(ids('login', { colonyIds: ['a'] })).toEqual([1])
  expect(ids('login', { colonyIds: [] })).toEqual([])
  expect(find('cafe')[0].snippet).toMatch(/^….{40,60}Café logins fail.{80,110}…$/)
})
