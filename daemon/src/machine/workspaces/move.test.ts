import { existsSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { placesOf } from '../store/places.ts'
import { Store } from '../store/store.ts'
import { makeProject, read, write } from './fixtures/project.ts'

test('a move writes only what differs, and loses neither an edit nor an ignored file', async () => {
  const { filesOf, spawn } = makeProject({ 'a.txt': 'a', 'dir/b': 'b', '.gitignore': '*.log' })
  const workspace = await spawn('one')
  const { path } = workspace
  const start = await filesOf(workspace).snapshot()
  rmSync(join(path, 'dir'), { recursive: true })
  write(path, { 'a.txt': 'changed', dir: 'a file now', 'new/deep/c': 'c' })
  const later = await filesOf(workspace).snapshot()

  write(path, { 'a.txt': 'being typed', other: 'kept' })
  await expect(filesOf(workspace).move({ from: later, to: start })).rejects.toThrow('a.txt')
  write(path, { 'a.txt': 'changed' })
  expect(await filesOf(workspace).move({ from: later, to: start })).toEqual([])
  expect(['a.txt', 'dir/b', 'other'].map((file) => read(path, file))).toEqual(['a', 'b', 'kept'])
  expect(existsSync(join(path, 'new'))).toBe(false)

  write(path, { 'dir/x.log': 'precious' })
  const [warning] = await filesOf(workspace).move({ from: start, to: later })
  expect(warning).toContain('dir/x.log')
  const [aside] = globSync(`${placesOf(workspace).displaced}/*/dir/x.log`)
  expect([read(path, 'dir'), readFileSync(aside, 'utf8')]).toEqual(['a file now', 'precious'])
})

test('a move that was cut off is finished, and a new workspace can start from any snapshot', async () => {
  const { environment, machine, filesOf, spawn, checkout, git } = makeProject()
  const workspace = await spawn('one')
  const from = await filesOf(workspace).snapshot()
  write(workspace.path, { 'a.txt': 'new', 'b.txt': 'new' })
  const { tree } = await filesOf(workspace).snapshot()
  const store = new Store(environment, workspace)
  const to = { tree, base: await store.git.text(['commit-tree', '-p', from.base, from.tree]) }
  write(workspace.path, { 'a.txt': 'a\n' })
  writeFileSync(placesOf(workspace).move, JSON.stringify({ from, to }))
  expect(await filesOf(workspace).snapshot()).toEqual(to)

  const twin = machine.locate('two', workspace.checkout)
  const origin = { checkout, commit: to.base, branch: 'main' }
  await filesOf(twin).create(origin, { withChanges: false, seedTree: tree })
  expect(await filesOf(twin).snapshot()).toEqual(to)
  expect(git(twin.path, 'status', '--short')).toBe(' M a.txt\n?? b.txt')
})
