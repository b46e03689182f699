import { renameSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { story } from '../../supervisor/work/fixtures/story.ts'
import { placesOf } from '../store/index.ts'
import { fingerprint, write } from '../workspaces/fixtures/project.ts'

async function setUp(options = {}) {
  const told = await story({ 'a.txt': '1\n2\n3\n4\n5\n6\n7\n', '.gitignore': 'vendor\n' }, options)
  const { one, work, filesOf } = told
  const files = filesOf(one.colony.workspace)
  const turn = async (script) => {
    one.sh(script)
    return (await work.checkpoint(one.colony, `after: ${script}`)).id
  }
  const unmerged = () => files.retire().then(() => files.describeUnmerged())
  return { ...told, turn, unmerged }
}

const commit = (file, text = file) => `echo ${text} > ${file}; git add .; git commit -qm ${text}`

test('the turns, amends and syncs that led to a merge are merged, until the user drops it', async () => {
  const { one, user, turn, unmerged, checkout } = await setUp()
  await turn(`echo try > scratch; ${commit('b', 'first')}`)
  await turn('git rm -q scratch; git commit -q --amend -m reworded')
  user(commit('theirs'))
  await one.sync()
  await turn('sed -i 1s/1/x/ a.txt; echo second > b')
  await one.checkpoint()
  await turn('echo third > b')
  user('sed -i 7s/7/y/ a.txt; git commit -qam seven')
  await one.merge()
  const before = fingerprint(checkout)
  expect(await unmerged()).toBeNull()
  expect(fingerprint(checkout)).toEqual(before)

  user('echo more >> theirs; git commit -qa --amend -m mine')
  expect(await unmerged()).toBeNull()
  user('git reset -q --hard HEAD~')
  expect(await unmerged()).toContain('a merge that main no longer has')
})

test('what a rewind or a reset has left counts, also after a merge of other work', async () => {
  const { one, turn, unmerged } = await setUp()
  await turn('echo first > idea')
  await one.rewind('0')
  await turn(`${commit('dropped')}; git reset -q --hard HEAD~; echo kept > kept`)
  await one.merge()
  expect(await unmerged()).toBe('1 commit that HEAD has left, the checkpoints 1, 2')
})

test('a checkpoint alone holds work', async () => {
  const { one, turn, unmerged } = await setUp()
  await turn('echo first > idea')
  one.sh('rm idea')
  expect(await unmerged()).toBe('the checkpoint 1')
})

test('each other place that holds work is named', async () => {
  const { one, unmerged } = await setUp()
  one.sh(`git switch -qc side; ${commit('side')}; git switch -q --detach HEAD~; ${commit('tagged')}
    git tag v1; git switch -q colony/one; ${commit('own')}; echo x > a.txt; git stash -q; echo e > edit
    git init -q vendor; git -C vendor -c user.name=A -c user.email=a@b commit -qm One --allow-empty`)
  write(placesOf(one.colony.workspace).displaced, { '1/data.db': '' })
  expect((await unmerged()).split(', ')).toEqual([
    ...['1 changed file', '1 commit', 'the branch side', 'the tag v1', 'a git stash'],
    ...['1 file that a sync or a rewind put aside', 'the repository vendor'],
  ])
})

test('work that the user took by hand is merged, and their rewritten commits are not work', async () => {
  const { one, user, turn, unmerged, checkout } = await setUp()
  await turn('echo draft > b')
  await turn(`${commit('b', 'final')}; echo c > c`)
  user('git commit -q --amend -m Reworded')
  expect(await unmerged()).toBe('1 changed file, 1 commit')
  user(`git switch -qc feature; echo c > c; ${commit('b', 'final')}`)
  expect(await unmerged()).toBeNull()
  renameSync(checkout, `${checkout}.moved`)
  expect(await unmerged()).toContain(`no repository at ${one.colony.workspace.checkout}`)
})

test('work that an unmerge has reverted is unmerged again', async () => {
  const { one, user, unmerged } = await setUp()
  one.sh('echo new > b')
  await one.merge()
  user(commit('later'))
  await one.unmerge()
  expect(await unmerged()).toBe('1 changed file')
})

test('a version that only the index has counts', async () => {
  const { one, unmerged } = await setUp()
  one.sh('echo idea > b; echo same > c; git add .; rm b')
  expect(await unmerged()).toBe('1 changed file, the staged version of 1 file')
})

test('what was only staged at a sync still counts after the merge', async () => {
  const { one, user, unmerged } = await setUp()
  one.sh('sed -i 1s/1/staged/ a.txt; git add .; sed -i 1s/staged/saved/ a.txt')
  user('sed -i 7s/7/y/ a.txt; git commit -qam seven')
  await one.sync()
  await one.merge()
  expect(await unmerged()).toBe('1 commit that HEAD has left')
})

test('the edits that a rebase under way has stashed count', async () => {
  const { one, unmerged } = await setUp()
  one.sh('echo idea > a.txt; GIT_SEQUENCE_EDITOR="echo break >" git rebase -qi --autostash HEAD')
  expect(await unmerged()).toBe('a git stash')
})

test('an amend on another branch is not an earlier form of the commit that was merged', async () => {
  const { one, unmerged } = await setUp()
  one.sh(`${commit('b', 'first')}; git branch backup; echo c > c; git add .; git commit -q --amend
    git switch -qc other; echo other > b; git commit -qa --amend; git switch -q colony/one`)
  await one.merge()
  expect(await unmerged()).toBe('the branch other')
})

test('the git that a rescue has put aside counts', async () => {
  const { one, filesOf, unmerged, checkout, git } = await setUp()
  const { workspace } = one.colony
  one.sh('echo one > b')
  await one.checkpoint()
  one.sh(`git add .; git commit -qm Borrows; git rm -q b; git commit -qm Removes`)
  rmSync(workspace.store, { recursive: true })
  const origin = { checkout, branch: 'main', commit: git(checkout, 'rev-parse', 'HEAD') }
  expect(await filesOf(workspace).rescue(origin)).toContain('broken-git')
  expect(await unmerged()).toBe('the commits that a rescue put aside')
})
