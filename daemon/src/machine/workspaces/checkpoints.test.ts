import { expect, test } from 'vitest'
import { makeProject, write } from './fixtures/project.ts'

test('checkpoints hold the files of their moment, until the workspace is dropped', async () => {
  const { workspaces, spawn } = makeProject()
  const workspace = await spawn('one')
  const { git } = workspaces.storeOf(workspace)
  const saved = []
  // The same size within the same second, and then back to the base.
  for (const text of ['b\n', 'c\n', 'a\n']) {
    write(workspace.path, { 'a.txt': text })
    const checkpoint = await workspaces.checkpoint(workspace, `--é %00\n\n${text}end`)
    const file = `refs/colony/one/checkpoints/${checkpoint.id}:a.txt`
    expect(String(await git.bytes(['show', file]))).toBe(text)
    saved.push(checkpoint)
  }
  expect(await workspaces.checkpoints(workspace)).toEqual(saved)

  await workspaces.retire(workspace)
  await workspaces.drop(workspace)
  expect(await git.text(['for-each-ref', 'refs/colony'])).toBe('')
})

test('a checkpoint is found by its id, and by no pattern', async () => {
  const { workspaces, spawn } = makeProject()
  const workspace = await spawn('one')
  write(workspace.path, { 'a.txt': 'b\n' })
  const snapshot = await workspaces.snapshot(workspace)
  await workspaces.checkpoint(workspace, 'first\n\nEntry: 3', 7)
  write(workspace.path, { 'a.txt': 'c\n' })
  await workspaces.checkpoint(workspace, 'second')

  expect(await workspaces.findCheckpoint(workspace, '1')).toEqual({ ...snapshot, entryId: 7 })
  expect(await workspaces.findCheckpoint(workspace, '2')).toMatchObject({ entryId: null })
  for (const id of ['3', '01', '', '*', '../base']) {
    expect(await workspaces.findCheckpoint(workspace, id)).toBeUndefined()
  }
})
