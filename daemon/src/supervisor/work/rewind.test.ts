import { expect, test } from 'vitest'
import { setTask } from '../conversations/record.ts'
import { story } from './fixtures/story.ts'

test('a rewind puts back the commits and the branch, also out of a half-done rebase', async () => {
  const { one } = await story()
  one.sh('git switch -qc side; echo 1 > x; git add x; git commit -qm One; echo edit > a.txt')
  const state = () => one.sh('git log --format=%H; git status -sb; cat x a.txt')
  const [early, saved] = [state(), await one.checkpoint()]
  one.sh('git switch -qc other; echo 2 > x; git commit -qam Two')
  const late = state()
  const { undo } = await one.rewind(saved)
  expect(state()).toBe(early)
  await one.rewind(undo)
  expect(state()).toBe(late)
  one.sh('git rebase -q HEAD~2 --exec false 2>&1 || true')
  await one.rewind(saved)
  expect([state(), one.sh('git status | grep -c rebase || true')]).toEqual([early, '0'])
})

test('a file that was ignored stays ignored, and on disk, through a rewind and back', async () => {
  const { one } = await story()
  one.sh('echo data/ > .gitignore; mkdir data; echo rows > data/app.db')
  const { undo, warnings } = await one.rewind('0')
  expect([await one.diff(), one.sh('git status -s')]).toEqual([[], ''])
  expect(warnings).toEqual([expect.stringContaining('data/app.db')])
  await one.rewind(undo)
  expect([await one.diff(), one.sh('cat data/app.db')]).toEqual([['added .gitignore'], 'rows'])
})

test('after a rewind to work that was merged, the colony does not conflict with its merge', async () => {
  const { one, user } = await story()
  one.sh('echo one > a.txt')
  const first = await one.checkpoint()
  await one.merge()
  one.sh('echo two > a.txt; echo later > later')
  await one.merge()
  await one.rewind(first)
  expect(await one.diff()).toEqual(['modified a.txt'])
  one.sh('echo three > a.txt')
  expect(await one.merge()).toEqual(['modified a.txt'])
  expect(user('cat a.txt later')).toBe('three\nlater')

  await one.rewind('0')
  expect(await one.diff()).toEqual([])
  one.sh('echo four > a.txt')
  expect((await one.sync()).conflicts).toEqual([])
  expect(one.sh('cat a.txt later')).toBe('four\nlater')
})

test('a prompt that was undone does not describe the merge', async () => {
  const { one, user } = await story()
  one.sh('echo by hand > a.txt')
  one.colony.update({ conversationAt: 3 })
  const saved = await one.checkpoint()
  setTask(one.colony, 'Do the wrong thing')
  one.sh('echo wrong > wrong')
  await one.rewind(saved)
  await one.merge()
  expect(user('git log -1 --format=%s')).toBe('Update a.txt')
})
