import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { placesOf } from '../../../machine/store/places.ts'
import { makeProject, write } from '../../../machine/workspaces/fixtures/project.ts'
import { publish } from './publish.ts'
import { Remote } from './remote.ts'

function withRemote(project: ReturnType<typeof makeProject>) {
  const { root, checkout, environment, workspaces, git } = project
  const bare = join(root, 'remote.git')
  git(root, 'init', '--bare', bare)
  git(checkout, 'remote', 'add', 'origin', `file://${bare}`)
  const remote = new Remote(workspaces.userGit(checkout), environment, 'origin')
  const wish = {
    colony: 'one',
    target: 'main',
    remote,
    branch: 'b',
    mayJoin: false,
    message: 'Work',
  }
  const send = async (workspace, more = {}) => {
    const snapshot = await workspaces.snapshot(workspace)
    return publish(workspaces, workspace, { ...wish, snapshot, last: undefined, ...more })
  }
  return { bare, send }
}

test("LFS content goes along, and markers that were the project's own are no obstacle", async () => {
  const project = makeProject({ 'sample.txt': '<<<<<<< a\n=======\n>>>>>>> b\n<<<<<<< c\n' })
  project.git(project.checkout, 'lfs', 'install', '--local')
  project.commit(project.checkout, { '.gitattributes': '*.bin filter=lfs -text\n' })
  const { bare, send } = withRemote(project)
  const workspace = await project.spawn('one')
  write(workspace.path, { 'big.bin': 'content', 'sample.txt': '<<<<<<< a\n=======\n>>>>>>> b\n' })
  await send(workspace)
  const id = /sha256:(\w+)/.exec(project.git(bare, 'show', 'b:big.bin'))[1]
  expect(readdirSync(join(bare, 'lfs/objects', id.slice(0, 2), id.slice(2, 4)))).toEqual([id])
})

test("a base that only the store has stays there, and an older base keeps the target's work", async () => {
  const project = makeProject()
  const { checkout, workspaces, git, commit, spawn } = project
  const { bare, send } = withRemote(project)
  const workspace = await spawn('one')
  const store = workspaces.storeOf(workspace)
  write(workspace.path, { 'mine.txt': 'one\n' })
  const early = await workspaces.snapshot(workspace)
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
  const snapshot = await project.workspaces.snapshot(workspace)
  writeFileSync(placesOf(workspace).privateFiles, '.env\0')
  await send(workspace, { snapshot })
  expect(project.git(bare, 'ls-tree', '--name-only', 'b')).toBe('a.txt\nmine.txt')
})

test('a server that never answers ends the push', async () => {
  const { checkout, environment, workspaces, git } = makeProject()
  git(checkout, 'remote', 'add', 'origin', checkout)
  git(checkout, 'config', 'remote.origin.uploadpack', 'sleep 600; :')
  const patience = { listingMs: 200, transferMs: 60_000 }
  const remote = new Remote(workspaces.userGit(checkout), environment, 'origin', patience)
  await expect(remote.fetchTip('b')).rejects.toMatchObject({ code: 'timeout' })
})
