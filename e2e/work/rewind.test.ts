import { expect, test } from 'vitest'
import { setTask } from '../../daemon/src/supervisor/conversations/record.ts'
import { story } from '../../daemon/src/supervisor/work/fixtures/story.ts'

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
  expect(warnings).toEqual([expect.stringContaining('no longer names data.')])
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

test('undoing a rewind brings back a merge or a rebase that was half done', async () => {
  const { one, user } = await story()
  one.sh('for name in x y; do touch $name; git add $name; git commit -qm $name; done')
  user('touch mine; git add mine; git commit -qm Mine')
  await one.getMain()
  one.sh('git merge -q --no-commit main 2>&1')
  await one.rewind((await one.rewind('0')).undo)
  expect(await one.diff()).toEqual(['added x', 'added y'])

  one.sh('git reset -q --hard; rm mine; git rebase -q main --exec "test -e y" 2>&1 || true')
  await one.rewind((await one.rewind('0')).undo)
  await expect(one.merge()).rejects.toThrow('half done')
  one.sh('git rebase --continue 2>&1')
  expect(await one.commits()).toEqual(['x', 'y'])
})

test('undoing a rewind gives back an ignored file that was in its way', async () => {
  const { one } = await story()
  one.sh('echo old > app.db')
  const saved = await one.checkpoint()
  one.sh('echo app.db > .gitignore; echo new > app.db')
  await one.rewind((await one.rewind(saved)).undo)
  expect(one.sh('cat app.db')).toBe('new')
})

test('a rewind keeps what was only staged, and copes with a branch whose name is taken', async () => {
  const { one } = await story()
  one.sh('git switch -qc fix')
  const saved = await one.checkpoint()
  one.sh(
    'git branch -m fix/login; echo staged > a.txt; git commit -q --allow-empty -m Later; git add a.txt; echo edited > a.txt',
  )
  await one.rewind(saved)
  expect(one.sh('cat a.txt; git show "$(git rev-parse --glob=refs/colony/before):a.txt"')).toBe(
    'a\nstaged',
  )
})

test('files that were merged as they are come back with nothing to commit', async () => {
  const { one } = await story()
  one.sh('echo y > y')
  const saved = await one.checkpoint()
  await one.merge()
  one.sh('echo z > z')
  await one.rewind(saved)
  expect(one.sh('git status -s; rm y')).toBe('')
  expect(await one.merge()).toEqual(['deleted y'])
})
