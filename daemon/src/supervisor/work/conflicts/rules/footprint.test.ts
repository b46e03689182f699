import { expect, test } from 'vitest'
import { footprintOf } from '../../../../machine/store/rules/footprint.ts'
import { meet, sharedVersions } from './footprint.ts'

const edit = (path: string, blob = 'new') => [`:100644 100644 old ${blob} M`, path]
const add = (path: string) => [':000000 100644 0 new A', path]
const drop = (path: string) => [':100644 000000 old 0 D', path]
const editFolder = (path: string) => [':040000 040000 old new M', path]
const dropFolder = (path: string) => [':040000 000000 old 0 D', path]
const of = (...changes: string[][]) => footprintOf(changes.flat())

test.each([
  [
    'two files of a folder',
    of(editFolder('d'), edit('d/a')),
    of(editFolder('d'), add('d/b')),
    false,
  ],
  ['names that begin alike', of(add('d')), of(add('dd/a')), false],
  ['one file', of(edit('a')), of(edit('a')), true],
  ['a rename and an edit', of(drop('a'), add('b')), of(edit('a')), true],
  ['a file and a folder', of(add('d')), of(add('d/e/a')), true],
  [
    'a moved folder and a new file',
    of(dropFolder('d'), drop('d/a'), add('e/a')),
    of(add('d/b')),
    true,
  ],
])('whether %s meet', (_, one, other, expected) => {
  expect([meet(one, other), meet(other, one)]).toEqual([expected, expected])
})

test('only the shared files decide a trial, unless one of them has gone', () => {
  const other = of(edit('a', 'theirs'))
  expect(sharedVersions(of(edit('a', 'ours'), edit('b')), other)).toEqual([
    ['a', '100644 ours', '100644 theirs'],
  ])
  expect(sharedVersions(of(drop('a'), add('b')), other)).toBeUndefined()
  expect(sharedVersions(of(edit('a'), add('d')), of(edit('a'), add('d/a')))).toBeUndefined()
})
