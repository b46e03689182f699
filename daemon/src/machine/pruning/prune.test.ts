import { randomBytes } from 'node:crypto'
import { appendFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { story } from '../../supervisor/work/fixtures/story.ts'
import { replaceSharedJj } from '../jj/index.ts'
import { Store } from '../store/index.ts'
import { makeProject, write } from '../workspaces/fixtures/project.ts'
import { listOwnObjects, measureOwn, packWhenDue } from './packs.ts'

const mebibyte = 1024 * 1024

test('the snapshots of a file that keeps growing take about the room of one', async () => {
  const { spawn, filesOf, environment } = makeProject()
  const workspace = await spawn('one')
  const store = new Store(environment, workspace)
  write(workspace.path, { log: randomBytes(3 * mebibyte) })
  for (let round = 0; round < 6; round++) {
    appendFileSync(join(workspace.path, 'log'), 'more')
    await filesOf(workspace).snapshot()
  }
  const { ids } = await listOwnObjects(store)
  await packWhenDue(store)
  const { looseBytes, packedBytes } = await measureOwn(store)
  expect(looseBytes + packedBytes).toBeLessThan(4 * mebibyte)
  expect((await listOwnObjects(store)).ids).toEqual(ids)
})

test('pruning leaves what a checkpoint, a record, an operation or a borrowing git needs', async () => {
  const { one, machine, filesOf, git, revive } = await story()
  const { workspace } = one.colony
  const files = filesOf(workspace)
  const store = machine.storeOf(workspace)
  const snapshotOf = async (content) => {
    write(one.path, { data: content })
    return (await files.snapshot()).tree
  }
  const garbage = await snapshotOf(randomBytes(2 * mebibyte))
  const named = await snapshotOf('named')
  const planned = await store.commit({
    tree: await snapshotOf('planned'),
    parents: [],
    message: 'x',
  })
  await snapshotOf('checkpoint')
  await one.checkpoint()
  // The store has each of these first, so the colony's git keeps no copy.
  const borrowers = {
    stashed: 'git stash -qu',
    left: 'git add data; git commit -qm Left; git reset -q --hard HEAD~',
    tagged: 'git tag blob $(git hash-object -w data)',
    staged: 'git add data; git write-tree',
  }
  for (const [content, script] of Object.entries(borrowers)) {
    await snapshotOf(content)
    one.sh(script)
  }
  for (const content of 'abcd') await snapshotOf(content)
  await files.retire()

  const { cleanup } = machine
  expect(await cleanup.measureUnneeded(workspace.store, [named])).toBeGreaterThan(2 * mebibyte)
  await cleanup.prune(workspace.store, [named])
  await cleanup.prune(workspace.store, [named])
  expect(await cleanup.measureUnneeded(workspace.store, [named])).toBe(0)
  await revive(workspace)
  expect(() => git(one.path, 'cat-file', '-e', garbage)).toThrow()
  git(one.path, 'fsck', '--full')
  git(join(workspace.store, 'git'), 'fsck', '--full')
  const kept = [
    `${named}:data`,
    `${planned}:data`,
    'stash^3:data',
    'HEAD@{1}:data',
    'blob',
    ':data',
  ]
  expect(kept.map((name) => git(one.path, 'show', name))).toEqual([
    'named',
    'planned',
    ...Object.keys(borrowers),
  ])
  await one.rewind('1')
  expect(one.sh('cat data')).toBe('checkpoint')
})

test('pruning waits for an operation, which may come to need what nothing led to', async () => {
  const { spawn, machine, filesOf, git } = makeProject()
  const workspace = await spawn('one')
  for (const content of 'abcde') {
    write(workspace.path, { data: content })
    await filesOf(workspace).snapshot()
  }
  let pruned = Promise.resolve()

  await machine.withFiles(workspace, async (files) => {
    pruned = machine.cleanup.prune(workspace.store, [])
    await expect
      .poll(() => git(join(workspace.store, 'git'), 'count-objects', '-v'))
      .toMatch('packs: 1')
    write(workspace.path, { data: 'a' })
    await files.checkpoint('As it once was')
  })
  await pruned
  expect(git(join(workspace.store, 'git'), 'show', 'refs/colony/one/checkpoints/1:data')).toBe('a')
})

test('pruning leaves what the half-done merge of a checkpoint needs', async () => {
  const { one, machine, filesOf } = await story()
  const { workspace } = one.colony
  write(one.path, { 'a.txt': 'stashed\n' })
  await filesOf(workspace).snapshot()
  one.sh(`git switch -qc side; git commit -q --allow-empty -m Side; git switch -q -
    git merge -q --no-ff --no-commit --autostash side`)
  const id = await one.checkpoint()
  // This leaves the stash to the checkpoint alone.
  one.sh('git merge --abort; rm -f .git/AUTO_MERGE')
  for (const content of 'abcd') {
    write(one.path, { 'a.txt': content })
    await filesOf(workspace).snapshot()
  }
  await machine.cleanup.prune(workspace.store, [])
  await one.rewind(id)
  expect(one.sh('git merge --abort; cat a.txt')).toMatch(/stashed$/)
})

test('the jj repository of release 0.1 goes with its snapshots, once no colony points at it', async () => {
  const { one, machine, filesOf, git } = await story()
  const { workspace } = one.colony
  const gitDir = join(workspace.store, 'git')
  const trees = []
  for (const content of [randomBytes(2 * mebibyte), 'a', 'b', 'c', 'd']) {
    write(one.path, { data: content })
    trees.push((await filesOf(workspace).snapshot()).tree)
  }
  write(workspace.store, { 'jj/.jj/repo/type': '', 'git/refs/jj/keep/old': `${trees[0]}\n` })
  write(one.path, { '.jj/repo': join(workspace.store, 'jj/.jj/repo') })
  const { cleanup } = machine
  expect(await cleanup.measureUnneeded(workspace.store, [])).toBe(0)
  await cleanup.prune(workspace.store, [])
  expect(readdirSync(workspace.store)).toContain('jj')
  git(gitDir, 'cat-file', '-e', 'refs/jj/keep/old:data')

  await replaceSharedJj(workspace)
  expect(await cleanup.measureUnneeded(workspace.store, [])).toBeGreaterThan(2 * mebibyte)
  await cleanup.prune(workspace.store, [])
  expect(readdirSync(workspace.store)).not.toContain('jj')
  expect(() => git(gitDir, 'cat-file', '-e', trees[0])).toThrow()
  git(gitDir, 'fsck', '--full')
})
