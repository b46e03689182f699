import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { makeProject, read, write } from '../workspaces/fixtures/project.ts'
import { rebaseTree } from './rebase-tree.ts'
import { Store } from './store.ts'
import { findUnresolved } from './unresolved.ts'

test('each kind of conflict is named, and loses nothing', async () => {
  const { checkout, environment, filesOf, commit, spawn } = makeProject({
    'é.txt': 'a\n',
    bin: '\0a',
    gone: 'g\n',
  })
  const workspace = await spawn('one')
  write(workspace.path, { 'é.txt': 'mine\n', bin: '\0mine', gone: 'kept\n', both: 'file\n' })
  rmSync(join(checkout, 'gone'))
  const tip = commit(checkout, { 'é.txt': 'theirs\n', bin: '\0theirs', 'both/x': 'in folder\n' })
  const store = new Store(environment, workspace)
  await filesOf(workspace).takeTargets()

  const from = await filesOf(workspace).snapshot()
  const labels = { target: 'v1.$&/é', colony: 'one' }
  const { tree, conflicts } = await rebaseTree(store.git, from, tip, labels)
  await filesOf(workspace).move({ from, to: { head: tip, tree }, reason: 'sync', labels })

  expect(Object.fromEntries(conflicts.map(({ path, kind }) => [path, kind]))).toEqual({
    'é.txt': 'markers',
    bin: 'binary',
    gone: 'deleted',
    both: 'moved',
  })
  expect(
    ['é.txt', 'bin', 'gone', 'both~one', 'both/x'].map((path) => read(workspace.path, path)),
  ).toEqual([
    '<<<<<<< v1.$&/é\ntheirs\n=======\nmine\n>>>>>>> one\n',
    '\0mine',
    'kept\n',
    'file\n',
    'in folder\n',
  ])
  const unresolved = async () =>
    findUnresolved(store.git, await filesOf(workspace).snapshot(), labels.target)
  expect(await unresolved()).toMatchObject([{ path: 'é.txt' }])
  write(workspace.path, { 'é.txt': 'both\n' })
  expect(await unresolved()).toEqual([])
})
