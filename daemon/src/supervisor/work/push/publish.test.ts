import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { placesOf } from '../../../machine/store/places.ts'
import { Store } from '../../../machine/store/store.ts'
import { makeProject, write } from '../../../machine/workspaces/fixtures/project.ts'
import { Git } from '../../../shared/git/git.ts'
import { withRemote } from '../fixtures/remote.ts'
import { Remote } from './remote.ts'

test("a base that only the store has stays there, and an older base keeps the target's work", async () => {
  const project = makeProject()
  const { checkout, environment, filesOf, git, commit, spawn } = project
  const { bare, send } = withRemote(project)
  const workspace = await spawn('one')
  const store = new Store(environment, workspace)
  write(workspace.path, { 'mine.txt': 'one\n' })
  const early = await filesOf(workspace).snapshot()
  commit(checkout, { 'theirs.txt': 'theirs\n' }, 'Move on')
  const base = await store.git.text(
    ['commit-tree', '-p', early.base, `${early.base}^{tree}`],
    'Own',
  )
  const { work } = await send(workspace, { snapshot: { ...early, base } })
  expect(git(bare, 'log', '--format=%s', 'b')).toBe('Work\nMove on\nStart')

  write(workspace.path, { 'mine.txt': 'two\n' })
  await send(workspace, { last: work })
  expect(git(bare, 'show', 'b:mine.txt', 'b:theirs.txt')).toBe('two\ntheirs')
})

test("Colony's own files are not pushed, even when the snapshot has them", async () => {
  const project = makeProject()
  const { bare, send } = withRemote(project)
  const workspace = await project.spawn('one')
  write(workspace.path, { 'mine.txt': 'one\n', '.env': 'SECRET=1\n' })
  const snapshot = await project.filesOf(workspace).snapshot()
  writeFileSync(placesOf(workspace).privateFiles, '.env\0')
  await send(workspace, { snapshot })
  expect(project.git(bare, 'ls-tree', '--name-only', 'b')).toBe('a.txt\nmine.txt')
})

test('a server that never answers ends the push', async () => {
  const { checkout, environment, git } = makeProject()
  git(checkout, 'remote', 'add', 'origin', checkout)
  git(checkout, 'config', 'remote.origin.uploadpack', 'sleep 600; :')
  const timeouts = { listingMs: 200, transferMs: 60_000 }
  const remote = new Remote(Git.asUser(environment, checkout), environment, 'origin', timeouts)
  await expect(remote.fetchTip('b')).rejects.toMatchObject({ code: 'timeout' })
})
