import { chmodSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Store } from '../store/store.ts'
import { makeProject, write } from '../workspaces/fixtures/project.ts'
import { readHunks } from './hunks.ts'
import { quoteLine } from './quote.ts'

const numbered = (count: number) => Array.from({ length: count }, (_, at) => `${at + 1}\n`).join('')

test('each kind of change has its entry, its hunks and its lines to quote', async () => {
  const { environment, filesOf, spawn } = makeProject({
    'old.txt': numbered(30),
    'run.sh': 'true\n',
    link: 'was a file\n',
    gone: '-- a\n',
    same: 'same\r\n',
  })
  const workspace = await spawn('one')
  const at = (path: string) => join(workspace.path, path)
  write(workspace.path, {
    'old.txt': numbered(30).replace('2\n', 'two\nmore\n').replace('30\n', '30'),
    'src/min.js': 'x'.repeat(10_000),
    'logo.png': Buffer.of(0, 1),
  })
  renameSync(at('old.txt'), at('src/new.txt'))
  chmodSync(at('run.sh'), 0o755)
  for (const path of ['link', 'gone']) rmSync(at(path))
  symlinkSync('same', at('link'))
  writeFileSync(Buffer.concat([Buffer.from(at('name')), Buffer.of(0xff)]), '@@ -1 +1 @@\r\n')

  const changes = await filesOf(workspace).changes({})
  expect(changes.files).toMatchObject([
    { path: 'gone', status: 'deleted', oldMode: '100644', newMode: null },
    { path: 'link', status: 'modified', symlink: true, newMode: '120000' },
    { path: 'logo.png', binary: true, oldMode: null },
    { path: 'name\ufffd' },
    { path: 'run.sh', oldMode: '100644', newMode: '100755', symlink: false },
    { path: 'src/min.js' },
    { path: 'src/new.txt', oldPath: 'old.txt', additions: 3, deletions: 2 },
  ])
  const { patch } = await filesOf(workspace).diff({ paths: ['./src/', 'gon'] })
  expect(patch.match(/^diff .*/gm)).toEqual([
    'diff --git a/src/min.js b/src/min.js',
    'diff --git a/old.txt b/src/new.txt',
  ])

  write(workspace.path, { 'src/new.txt': 'a later edit\n' })
  const store = new Store(environment, workspace)
  const page = (path: string, cursor = 0, limit = 100) =>
    readHunks(store, { ...changes, path, cursor, limit })
  const rows = async (...args: Parameters<typeof page>) =>
    (await page(...args)).items.map(({ lines }) => lines.map((line) => Object.values(line).join()))
  expect(await rows('src/new.txt', 1, 3)).toEqual([
    ['deleted,2,,2', 'added,,2,two', 'added,,3,more'],
  ])
  expect(await rows('src/new.txt', 6)).toEqual([
    ['context,5,6,5'],
    [
      'context,27,28,27',
      'context,28,29,28',
      'context,29,30,29',
      'deleted,30,,30',
      'added,,31,30,true',
    ],
  ])
  expect(await rows('link')).toEqual([['deleted,1,,was a file', 'added,,1,same,true']])
  expect(await rows('gone')).toEqual([['deleted,1,,-- a']])
  expect(await rows('name\ufffd')).toEqual([['added,,1,@@ -1 +1 @@\r']])
  expect([await rows('logo.png'), await rows('run.sh')]).toEqual([[], []])
  expect((await page('src/min.js')).items[0].lines).toMatchObject([
    { text: 'x'.repeat(4000), isCut: true, lacksNewline: true },
  ])
  await expect(page('same')).rejects.toMatchObject({ code: 'not_found' })
  await expect(
    readHunks(store, { ...changes, toTree: 'a'.repeat(40), path: 'gone', cursor: 0, limit: 1 }),
  ).rejects.toMatchObject({ code: 'not_found' })

  const quote = (path, side, line) => quoteLine(store, changes, { path, side, line })
  expect(await quote('old.txt', 'old', 2)).toEqual({ path: 'src/new.txt', quote: '2' })
  expect(await quote('./same', 'new', 1)).toEqual({ path: 'same', quote: 'same' })
  await expect(quote('same', 'new', 2)).rejects.toThrow('no line 2')
  await expect(quote('gone', 'new', 1)).rejects.toThrow('no file gone')
  await expect(quote('logo.png', 'new', 1)).rejects.toThrow('binary')
  await expect(quote('../x', 'new', 1)).rejects.toThrow('not a path within')
})

test('among 10,000 changed files, one of 100,000 lines comes page by page', async () => {
  const { environment, filesOf, spawn } = makeProject()
  const workspace = await spawn('one')
  for (let at = 1; at < 10_000; at++) writeFileSync(join(workspace.path, `f${at}`), 'x\n')
  write(workspace.path, { long: numbered(100_000) })
  const changes = await filesOf(workspace).changes({})
  expect(changes.files).toHaveLength(10_000)

  let text = ''
  for (let cursor = 0, hasMore = true; hasMore;) {
    const wanted = { ...changes, path: 'long', cursor, limit: 1000 }
    const { items, pagination } = await readHunks(new Store(environment, workspace), wanted)
    expect(items).toMatchObject([{ isContinued: cursor > 0, lines: { length: 1000 } }])
    text += items[0].lines.map((line) => `${line.text}\n`).join('')
    cursor = Number(pagination.cursor)
    hasMore = pagination.hasMore
  }
  expect(text).toBe(numbered(100_000))
})
