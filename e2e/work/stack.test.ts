import { expect, test } from 'vitest'
import { story } from '../../daemon/src/supervisor/work/fixtures/story.ts'
import { parentOf } from '../../daemon/src/supervisor/work/stack/record.ts'

test('a stack follows its parents, merges in order, and then follows the target', async () => {
  const { one, user, stackOn } = await story()
  one.sh('echo 1 > x; git add x; git commit -qm X; echo 1 > y')
  const two = await stackOn('one', 'two')
  expect([two.sh('cat x y; git status -s'), await two.diff()]).toEqual(['1\n1', []])
  two.sh('echo 2 > z; git add z; git commit -qm Z')
  const three = await stackOn('two', 'three')
  three.sh('echo 3 > z')
  await expect(three.merge()).rejects.toMatchObject({
    hint: expect.stringContaining('merge one two three'),
  })

  one.sh('git rm -q x; echo 2 > y; git add y; git commit -q --amend -m Y')
  expect(await two.sync()).toMatchObject({ target: 'one', conflicts: [] })
  expect([two.sh('cat y; ls'), await two.commits()]).toEqual(['2\na.txt\ny\nz', ['Z']])

  await one.merge()
  one.sh('echo next > next')
  user('echo mine > mine; git add mine; git commit -qm Mine')
  expect(await two.sync()).toMatchObject({ target: 'main' })
  expect([two.sh('ls'), parentOf(two.colony)]).toEqual(['a.txt\nmine\ny\nz', undefined])
  expect([await two.merge(), await three.merge()]).toEqual([['added z'], ['modified z']])
})

test('the work of a parent that is removed unmerged is neither dropped nor landed unseen', async () => {
  const { one, stackOn, all } = await story()
  one.sh('echo 1 > x')
  const two = await stackOn('one', 'two')
  two.sh('echo 2 > y')
  all.delete('one')
  await expect(two.merge()).rejects.toThrow('removed before it was merged')
  expect((await two.sync()).warnings).toEqual([expect.stringContaining('now part of two')])
  expect(await two.merge()).toEqual(['added x', 'added y'])
})

test('a removed parent passes on only its own work, and the stack closes over it', async () => {
  const before = ({ checkout, commit }) => commit(checkout, { secret: 's' })
  const { one, user, stackOn, all, removed } = await story(undefined, { before })
  user('git reset -q --hard HEAD~')
  one.sh('echo 1 > x')
  const two = await stackOn('one', 'two')
  two.sh('echo 2 > y')
  const three = await stackOn('two', 'three')
  for (const [name, diff] of [
    ['two', ['added y']],
    ['one', ['added x', 'added y']],
  ]) {
    removed.set(name, all.get(name).record)
    all.delete(name)
    await three.sync()
    expect(await three.diff()).toEqual(diff)
  }
})

test.each([
  ['has stashed its work', 'git stash -qu', ':'],
  ['conflicts with the target', 'rm a.txt x', 'echo mine > a.txt; git commit -qam Mine'],
])('the order holds for a parent that %s', async (_, script, users) => {
  const { one, user, stackOn } = await story()
  one.sh('echo 1 > x')
  const two = await stackOn('one', 'two')
  two.sh('echo 2 > y')
  one.sh(script)
  user(users)
  await expect(two.merge()).rejects.toThrow('has not been merged')
})
