import { chmodSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { Store } from '../../../machine/store/store.ts'
import {
  fingerprint,
  makeProject,
  read,
  write,
} from '../../../machine/workspaces/fixtures/project.ts'
import { workBench } from '../fixtures/bench.ts'

const lines = (first, last) => `${first}\n2\n3\n4\n5\n6\n${last}\n`

async function setUp(edits, files = {}) {
  const project = makeProject({ 'a.txt': lines(1, 7), 'b.txt': 'b\n', ...files })
  const workspace = await project.spawn('one')
  write(workspace.path, edits)
  const bench = workBench(project)
  const merge = (what = workspace, target = 'main') =>
    bench.merge(what, { target, message: what.id })
  const expectRefusal = async (error, target = 'main') => {
    const before = fingerprint(project.checkout)
    await expect(merge(workspace, target)).rejects.toMatchObject(error)
    expect(fingerprint(project.checkout)).toEqual(before)
  }
  return { ...project, workspace, merge, expectRefusal }
}

test("lands one commit on the moved branch and keeps the user's other edits", async () => {
  const { checkout, git, commit, merge } = await setUp({ 'a.txt': lines('x', 7), 'new/n': 'n' })
  const tip = commit(checkout, { 'a.txt': lines(1, 'y') })
  write(checkout, { staged: 's' })
  git(checkout, 'add', 'staged')
  write(checkout, { 'b.txt': 'mine\n', untracked: 'u' })

  const result = await merge()
  expect(result.files.map(({ path }) => path)).toEqual(['a.txt', 'new/n'])
  expect(git(checkout, 'log', '-1', '--format=%H %P %s %ae %cn')).toBe(
    `${result.commit} ${tip} one user@example.com Test "User" Name`,
  )
  expect(read(checkout, 'a.txt')).toBe(lines('x', 'y'))
  expect(git(checkout, 'status', '--short')).toBe(' M b.txt\nA  staged\n?? untracked')
  expect(git(checkout, 'for-each-ref', '--format=%(refname)')).toBe('refs/heads/main')
  expect(git(checkout, 'fsck', '--strict')).toBe('')
})

test('a merged colony goes on working and merges again', async () => {
  const { checkout, filesOf, workspace, git, commit, merge } = await setUp({})
  const own = commit(workspace.path, { 'a.txt': lines('x', 7) })
  write(workspace.path, { 'new.txt': 'new\n' })
  commit(checkout, { 'b.txt': 'mine\n' })
  await merge()
  expect((await filesOf(workspace).diff({})).files).toEqual([])

  expect(git(workspace.path, 'status', '--short')).toBe('')
  expect(git(workspace.path, 'rev-list', '--reflog')).toContain(own)

  write(workspace.path, { 'a.txt': lines('z', 7) })
  await merge()
  expect([read(checkout, 'a.txt'), read(checkout, 'b.txt')]).toEqual([lines('z', 7), 'mine\n'])
})

test('merges at once all land, and so does a commit that the user makes meanwhile', async () => {
  const { checkout, machine, workspace, git, commit, spawn, merge } = await setUp({ one: '1' })
  const two = await spawn('two')
  write(two.path, { two: '2' })
  const spy = vi.spyOn(Store.prototype, 'fetch').mockImplementationOnce(async (tip) => {
    spy.mockRestore()
    await machine.storeOf(workspace).fetch(tip)
    commit(checkout, { mine: 'm' }, 'Meanwhile')
  })
  await Promise.all([merge(), merge(two)])
  expect(git(checkout, 'log', '--format=%s')).toBe('two\none\nMeanwhile\nStart')
  expect(git(checkout, 'status', '--short')).toBe('')
})

test('does not bring back a commit that the user has dropped', async () => {
  const { checkout, git, commit, spawn, merge } = await setUp({})
  commit(checkout, { dropped: 'x' })
  const two = await spawn('two')
  git(checkout, 'reset', '--hard', 'HEAD~')
  write(two.path, { new: 'n' })
  expect((await merge(two)).files.map(({ path }) => path)).toEqual(['new'])
})

test('updates the worktree that is on the branch, or only the branch', async () => {
  const { root, checkout, workspace, git, merge } = await setUp({ one: '1' })
  git(checkout, 'branch', 'é/"x"')
  await merge(workspace, 'é/"x"')
  git(checkout, 'worktree', 'add', join(root, 'linked'), 'é/"x"')
  write(workspace.path, { two: '2' })
  await merge(workspace, 'é/"x"')
  expect([read(root, 'linked/one'), read(root, 'linked/two')]).toEqual(['1', '2'])
  expect(git(join(root, 'linked'), 'status', '--short')).toBe('')
  expect(git(checkout, 'log', '--format=%s')).toBe('Start')
  expect(git(checkout, 'status', '--short')).toBe('')
})

test('swaps files and folders, and changes modes', async () => {
  const { checkout, workspace, git, merge } = await setUp({}, { 'dir/x': 'x' })
  for (const name of ['dir', 'b.txt']) rmSync(join(workspace.path, name), { recursive: true })
  write(workspace.path, { dir: 'file', 'b.txt/in': 'in' })
  chmodSync(join(workspace.path, 'a.txt'), 0o755)
  await merge()
  expect([read(checkout, 'dir'), read(checkout, 'b.txt/in')]).toEqual(['file', 'in'])
  expect(git(checkout, 'ls-files', '--stage', 'a.txt')).toMatch(/^100755/)
  expect(git(checkout, 'status', '--short')).toBe('')
})

test('uncommitted edits that came along with the colony are no obstacle', async () => {
  const { checkout, git, spawn, merge } = await setUp({})
  write(checkout, { 'a.txt': 'edited\n', new: 'n' })
  rmSync(join(checkout, 'b.txt'))
  const two = await spawn('two', { withChanges: true })
  write(two.path, { more: 'm' })
  expect((await merge(two)).files).toHaveLength(4)
  expect(git(checkout, 'status', '--short')).toBe('')
})

describe('refuses, changing nothing', () => {
  test('a conflict', async () => {
    const { checkout, commit, expectRefusal } = await setUp({ 'a.txt': lines('x', 7), c: 'c' })
    commit(checkout, { 'a.txt': lines('y', 7), 'c/d': 'd' })
    await expectRefusal({ code: 'merge_conflict', details: { files: ['a.txt', 'c'] } })
  })

  test('to overwrite edited, staged, untracked or ignored files', async () => {
    const edits = { 'a.txt': 'x', 'b.txt': 'x', 'd/x': 'x', e: 'x', ignored: 'x', é: 'x' }
    const { checkout, git, expectRefusal } = await setUp(edits)
    write(checkout, { 'b.txt': 'staged' })
    git(checkout, 'add', 'b.txt')
    git(checkout, 'update-index', '--assume-unchanged', 'a.txt')
    write(checkout, { 'a.txt': 'm', 'b.txt': 'b\n', d: 'm', 'e/f': 'm', ignored: 'm', é: 'm' })
    write(checkout, { '.git/info/exclude': 'ignored' })
    const files = ['a.txt', 'b.txt', 'd', 'e/f', 'ignored', 'é']
    await expectRefusal({ code: 'checkout_dirty', details: { files } })
  })

  test.each(['rebase', 'merge'])('during a %s', async (operation) => {
    const { checkout, git, commit, expectRefusal } = await setUp({ new: 'n' })
    git(checkout, 'checkout', '-b', 'side')
    commit(checkout, { 'b.txt': 'side\n' })
    git(checkout, 'checkout', 'main')
    commit(checkout, { 'b.txt': 'main\n' })
    expect(() => git(checkout, operation, 'side')).toThrow()
    await expectRefusal({ code: 'checkout_dirty', message: expect.stringContaining(operation) })
  })

  test('when there is nothing to merge', async () => {
    const { checkout, workspace, commit, expectRefusal } = await setUp({})
    await expectRefusal({ code: 'nothing_to_merge' })
    write(workspace.path, { same: 's' })
    commit(checkout, { same: 's' })
    await expectRefusal({ code: 'nothing_to_merge' })
  })

  test('without the branch, a free index or an identity', async () => {
    const { checkout, git, expectRefusal } = await setUp({ new: 'n' })
    await expectRefusal({ code: 'unknown_revision' }, 'main~0')
    write(checkout, { '.git/index.lock': '' })
    await expectRefusal({ code: 'checkout_dirty', hint: expect.stringContaining('index.lock') })
    git(checkout, 'config', '--remove-section', 'user')
    await expectRefusal({ code: 'invalid_config', hint: expect.stringContaining('user.name') })
  })
})
