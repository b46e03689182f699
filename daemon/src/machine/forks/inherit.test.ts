import { chmodSync, mkdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { makeProject, read, write } from '../workspaces/fixtures/project.ts'

test('a fork has the nested repositories, modes and empty folders of its parent', async () => {
  const project = makeProject({ 'keys/tracked': 'k', '.gitignore': '*.pem\n' })
  const { checkout, machine, spawn, filesOf, git } = project
  const workspace = await spawn('one')
  const { path } = workspace
  write(path, { 'vendor/lib/a.js': 'a', 'keys/new': 'n', 'certs/own/a.pem': 'p', 'certs/list': '' })
  const nested = join(path, 'vendor/lib')
  git(nested, 'init')
  git(nested, 'add', '.')
  git(nested, '-c', 'user.name=A', '-c', 'user.email=a@example.com', 'commit', '-m', 'Nested')
  mkdirSync(join(path, 'keys/empty/inner'), { recursive: true })
  const modes = {
    ...{ 'keys/tracked': 0o600, 'keys/new': 0o640, 'certs/own/a.pem': 0o400 },
    ...{ keys: 0o700, 'certs/own': 0o750, 'keys/empty/inner': 0o711 },
  }
  for (const [file, mode] of Object.entries(modes)) chmodSync(join(path, file), mode)

  const { base, tree } = await filesOf(workspace).snapshot()
  const parent = { id: 'one', name: 'one', ip: null, workspace }
  const packed = await filesOf(workspace).packForFork(parent, 'two', tree, true)
  const fork = machine.locate('two', checkout)
  await filesOf(fork).create({ checkout, commit: base, branch: 'main' }, { seedTree: tree })
  await filesOf(fork).unpackFromParent(workspace, packed)

  expect(git(join(fork.path, 'vendor/lib'), 'log', '--format=%s')).toBe('Nested')
  expect(git(join(fork.path, 'vendor/lib'), 'status', '--short')).toBe('')
  expect(Object.keys(modes).map((file) => statSync(join(fork.path, file)).mode & 0o777)).toEqual(
    Object.values(modes),
  )
})

test("a fork has its parent's linked worktrees, and the LFS content of its commits", async () => {
  const { checkout, machine, spawn, filesOf, git } = makeProject({ '.gitignore': 'side\n' })
  const workspace = await spawn('one')
  git(workspace.path, 'worktree', 'add', '--detach', 'side')
  write(workspace.path, { '.git/lfs/objects/ab/cd/abcd': 'content' })

  const { base, tree } = await filesOf(workspace).snapshot()
  const parent = { id: 'one', name: 'one', ip: null, workspace }
  const packed = await filesOf(workspace).packForFork(parent, 'two', tree, true)
  const fork = machine.locate('two', checkout)
  await filesOf(fork).create({ checkout, commit: base, branch: 'main' }, { seedTree: tree })
  await filesOf(fork).unpackFromParent(workspace, packed)

  expect(git(fork.path, 'worktree', 'list')).toContain('/side ')
  expect(read(fork.path, '.git/lfs/objects/ab/cd/abcd')).toBe('content')
})
