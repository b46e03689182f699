import { mkdtempDisposableSync, readdirSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openDatabase } from '../../shared/sqlite/database.ts'
import { StateDb } from './state-db.ts'

const scratch = () => mkdtempDisposableSync(join(tmpdir(), 'colony-state-'))
const change = { type: 'request_closed', requestId: 'r' }

test('migrations apply once and in order, and a newer database is refused', () => {
  using dir = scratch()
  const path = join(dir.path, 'db')
  const migrations = ['CREATE TABLE t (n); INSERT INTO t VALUES (1)', 'UPDATE t SET n = n + 1']
  for (const count of [1, 2]) openDatabase(path, migrations.slice(0, count)).close()
  expect(() => openDatabase(path, [...migrations, 'UPDATE t SET n = 9; NONSENSE'])).toThrow(
    'syntax',
  )
  expect(() => openDatabase(path, [])).toThrow('newer release')
  using database = openDatabase(path, migrations)
  expect(database.prepare('SELECT n FROM t').get().n).toBe(2)
})

test('a database is backed up before a migration, and only then', () => {
  using dir = scratch()
  const path = join(dir.path, 'db')
  const migrations = ['CREATE TABLE t (n); INSERT INTO t VALUES (1)', 'DELETE FROM t']
  for (const count of [1, 1, 2, 2]) openDatabase(path, migrations.slice(0, count)).close()
  expect(readdirSync(dir.path)).toEqual(['db', 'db.v1.backup'])
  using backup = openDatabase(`${path}.v1.backup`, migrations.slice(0, 1))
  expect(backup.prepare('SELECT n FROM t').all()).toEqual([{ n: 1 }])
})

test('a change and its event are stored together or not at all', () => {
  using dir = scratch()
  const db = new StateDb(join(dir.path, 'db'))
  db.commit(change, () => db.remember('apiPort', 1))
  const failing = () => {
    db.remember('apiPort', 2)
    throw new Error('halfway')
  }
  expect(() => db.commit(change, failing)).toThrow('halfway')

  const reopened = new StateDb(join(dir.path, 'db'))
  expect(reopened.setting('apiPort')).toBe(1)
  expect(reopened.eventsAfter(0, 10)).toMatchObject([{ ...change, sequence: 1 }])
  expect(reopened.eventsAfter(1, 10)).toEqual([])
  expect(reopened.eventsAfter(7, 10)).toBeUndefined()
})
