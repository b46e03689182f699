import { expect, test } from 'vitest'
import { Store } from '../store/store.ts'
import { makeProject, write } from './fixtures/project.ts'

test('checkpoints hold the files of their moment, until the workspace is dropped', async () => {
  const { environment, machine, filesOf, spawn } = makeProject()
  const workspace = await spawn('one')
  const { git } = new Store(environment, workspace)
  const saved = []
  // The same size within the same second, and then back to the base.
  for (const text of ['b\n', 'c\n', 'a\n']) {
    write(workspace.path, { 'a.txt': text })
    const checkpoint = await filesOf(workspace).checkpoint(`--é %00\n\n${text}end`)
    const file = `refs/colony/one/checkpoints/${checkpoint.id}:a.txt`
    expect(String(await git.bytes(['show', file]))).toBe(text)
    saved.push(checkpoint)
  }
  expect(await machine.storeOf(workspace).listCheckpoints(workspace)).toEqual(saved)

  await filesOf(workspace).retire()
  await filesOf(workspace).drop()
  expect(await git.text(['for-each-ref', 'refs/colony'])).toBe('')
})

test('a checkpoint is found by its id, and by no pattern', async () => {
  const { machine, filesOf, spawn } = makeProject()
  const workspace = await spawn('one')
  write(workspace.path, { 'a.txt': 'b\n' })
  const { head, base, tree } = await filesOf(workspace).snapshot()
  await filesOf(workspace).checkpoint('first\n\nEntry: 3', { entryId: 7, task: 'Do\n"it"' })
  write(workspace.path, { 'a.txt': 'c\n' })
  await filesOf(workspace).checkpoint('second')

  expect(await machine.storeOf(workspace).findCheckpoint(workspace, '1')).toEqual({
    head,
    base,
    tree,
    entryId: 7,
    task: 'Do\n"it"',
  })
  expect(await machine.storeOf(workspace).findCheckpoint(workspace, '2')).toMatchObject({
    entryId: null,
  })
  for (const id of ['3', '01', '', '*', '../base']) {
    expect(await machine.storeOf(workspace).findCheckpoint(workspace, id)).toBeUndefined()
  }
})
