import { expect, test } from 'vitest'
import { refuseUnsupported } from './refusals.ts'

const unset = { path: 'a.db', host: null, port: null, database: null, user: null, password: null }
const check =
  (settings, isNameTaken = false) =>
  () =>
    refuseUnsupported({ ...unset, ...settings }, { isNameTaken })

test.each([
  [{ type: 'sqlite', user: 'me' }, 'database.user means nothing to SQLite'],
  [{ type: 'sqlite', path: '.git/index' }, 'database.path cannot be ".git/index"'],
  [{ type: 'postgres', host: 'db.example.com' }, 'database.host is "db.example.com"'],
  [{ type: 'postgres', port: 543 }, 'database.port is 543'],
  [{ type: 'postgres', user: 'pg_me' }, 'database.user cannot be "pg_me"'],
  [{ type: 'postgres', database: 'é'.repeat(32) }, 'longer than 63 bytes'],
  [{ type: 'mysql', database: 'a\nb' }, 'database.database cannot be "a\\nb"'],
  [{ type: 'mysql', password: 'a\0b' }, 'NUL'],
])('%j is refused by name', (settings, message) => {
  expect(check(settings)).toThrow(message)
})

test('only a server needs the name database for itself', () => {
  expect(check({ type: 'mysql' }, true)).toThrow('A service is named database')
  expect(check({ type: 'sqlite' }, true)).not.toThrow()
})
