import { expect, test } from 'vitest'
import { openDatabase } from '../../shared/sqlite/index.ts'
import { migrations } from './migrations.ts'

test.each([
  ['colonies', "INSERT INTO colonies VALUES ('c1', 'a', NULL, ?)"],
  ['spares', "INSERT INTO spares VALUES ('c1', ?)"],
])('the records of %s keep the tools that their config was imported from', (table, insert) => {
  const index = migrations.findIndex((migration) => migration.includes('importedFrom'))
  using database = openDatabase(':memory:', migrations.slice(0, index))
  const config = { name: 'shop', rivals: ['conductor', 'cursor'] }
  database.prepare(insert).run(JSON.stringify({ id: 'c1', config }))

  database.exec(migrations[index])
  expect(JSON.parse(String(database.prepare(`SELECT record FROM ${table}`).get().record))).toEqual({
    id: 'c1',
    config: { name: 'shop', importedFrom: ['conductor', 'cursor'] },
  })
})
