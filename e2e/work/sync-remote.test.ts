import { expect, test } from 'vitest'
import { makeClone } from '../../daemon/src/machine/refs/fixtures/clone.ts'
import { fingerprint, read } from '../../daemon/src/machine/workspaces/fixtures/project.ts'
import { workBench } from '../../daemon/src/supervisor/work/fixtures/bench.ts'

async function withColony() {
  const project = makeClone()
  const { work, colonyOf } = workBench(project)
  const started = await project.start('one')
  const colony = colonyOf(started.workspace)
  project.commit(started.path, { 'mine.txt': 'mine\n' }, 'Mine')
  const diff = async () => (await work.changedFiles(colony, {})).files.map(({ path }) => path)
  return { ...project, ...started, work, colony, diff }
}

test("sync --remote follows the upstream, and leaves the user's repository alone", async () => {
  const { checkout, server, path, git, commit, work, colony, diff } = await withColony()
  const tip = commit(server, { 'theirs.txt': 'theirs\n' })
  expect(await work.sync(colony, {})).toMatchObject({ checkpoint: null, warnings: [] })
  const before = fingerprint(checkout)
  const synced = await work.sync(colony, { remote: true })
  expect(synced).toMatchObject({ target: 'origin/main', base: tip, warnings: [] })
  expect(fingerprint(checkout)).toEqual(before)
  expect(git(path, 'rev-parse', 'HEAD~', 'origin/main')).toBe(`${tip}\n${tip}`)
  expect(await work.sync(colony, {})).toMatchObject({ base: tip, checkpoint: null, warnings: [] })

  commit(checkout, { 'local.txt': 'local\n' })
  commit(server, { 'theirs.txt': 'more\n' })
  await work.sync(colony, { remote: true })
  expect([read(path, 'local.txt'), read(path, 'theirs.txt')]).toEqual(['local\n', 'more\n'])
  expect(await diff()).toEqual(['mine.txt'])
  await work.merge(colony, {})
  expect([read(checkout, 'mine.txt'), read(checkout, 'theirs.txt')]).toEqual(['mine\n', undefined])
  expect(git(path, 'rev-parse', 'main')).toBe(git(checkout, 'rev-parse', 'main'))

  git(server, 'branch', '--move', 'trunk')
  await expect(work.sync(colony, { remote: true })).rejects.toThrow('origin no longer has')
  git(checkout, 'branch', '--unset-upstream')
  await expect(work.sync(colony, { remote: true })).rejects.toThrow('main has no upstream')
})

test('plain sync says when a fetch has found the upstream ahead, and a pull is not work', async () => {
  const { checkout, server, git, commit, inside, work, colony, diff } = await withColony()
  const ahead = ['origin/main is ahead of main. To follow it: colony sync one --remote']
  const warnings = async () => (await work.sync(colony, {})).warnings
  commit(server, { 'theirs.txt': 'theirs\n' })
  await inside('fetch')
  expect(await warnings()).toEqual(ahead)
  await inside('pull', '--rebase')
  expect(await diff()).toEqual(['mine.txt'])
  expect(await warnings()).toEqual([])

  commit(server, { 'theirs.txt': 'more\n' })
  git(checkout, 'fetch')
  expect(await warnings()).toEqual(ahead)
  git(checkout, 'merge')
  expect(await warnings()).toEqual([])
})
