import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { story } from '../../supervisor/work/fixtures/story.ts'

const commit = (file) => `echo ${file} > ${file}; git add .; git commit -qm ${file}`

test('after its store is lost, what a sync had brought is not taken for the work of the colony', async () => {
  const { one, user, filesOf } = await story()
  const { workspace, origin } = one.colony.record
  one.sh(commit('own'))
  user(commit('synced'))
  await one.sync()
  user(`${commit('later')}; git rm -q synced; git commit -qm Remove`)
  rmSync(workspace.store, { recursive: true })

  await filesOf(workspace).rescue(origin)
  expect(await one.merge()).toEqual(['added own'])
  expect(user('ls').split('\n')).toEqual(['a.txt', 'later', 'own'])
})

test('a stacked colony that has lost its store does not undo what the user has committed since', async () => {
  const { one, user, filesOf, stackOn } = await story()
  one.sh(commit('parent'))
  const two = await stackOn('one', 'two')
  const { workspace, origin } = two.colony.record
  two.sh(commit('child'))
  user(`echo mine > a.txt; ${commit('later')}`)
  rmSync(workspace.store, { recursive: true })

  await filesOf(workspace).rescue(origin)
  const { base, tree } = await filesOf(workspace).snapshot()
  const changed = two.sh(`git diff --name-only ${base} ${tree}`)
  expect(changed.split('\n')).toEqual(['child', 'parent'])
})

test('a stacked colony that has lost its workspace comes back with its own commits alone', async () => {
  const { one, filesOf, stackOn } = await story()
  one.sh(commit('parent'))
  const two = await stackOn('one', 'two')
  const { workspace, origin } = two.colony.record
  two.sh(`${commit('child')}; echo edit > edit`)
  await two.checkpoint()
  rmSync(workspace.path, { recursive: true })

  await filesOf(workspace).rescue(origin)
  expect(await two.commits()).toEqual(['child'])
  expect(await two.diff()).toEqual(['added child', 'added edit'])
})

test('a rescue leaves an index that git can commit', async () => {
  const { one, filesOf } = await story()
  const { workspace, origin } = one.colony.record
  one.sh('echo staged > b')
  await one.checkpoint()
  one.sh('git add b; echo saved > b')
  rmSync(workspace.store, { recursive: true })

  await filesOf(workspace).rescue(origin)
  expect(one.sh('git diff >/dev/null; git commit -qm Next --allow-empty; cat b')).toBe('saved')
})
