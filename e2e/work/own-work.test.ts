import { renameSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { story } from '../../daemon/src/supervisor/work/fixtures/story.ts'

const add = (name) => `echo ${name} > ${name}; git add ${name}; git commit -qm ${name}`
const withFeature = ({ checkout, git, commit }) => {
  git(checkout, 'switch', '-qc', 'feature')
  commit(checkout, { 'pay.js': 'pay\n' }, 'Pay')
  git(checkout, 'update-ref', 'refs/remotes/origin/feature', 'HEAD')
  git(checkout, 'switch', '-q', 'main')
  git(checkout, 'branch', '-D', 'feature')
  commit(checkout, { moved: 'moved\n' }, 'Move on')
}

test('a sync keeps commits, authors and change ids, and what is uncommitted stays so', async () => {
  const { one, user, work } = await story({ 'a.txt': 'a\n', 'b.txt': 'b\n' })
  one.sh(
    `${add('x')} --author 'Zoë <z@example.com>' -m 'A body'; git commit -q --allow-empty -m Empty`,
  )
  one.sh('echo staged > a.txt; git add a.txt; echo edited > b.txt; echo new > new')
  const [log, status] = [
    () => one.sh('git log -2 --format="%an %ae %ad %B"'),
    () => one.sh('git status -s'),
  ]
  const before = [log(), status(), (await work.listCommits(one.colony)).map((it) => it.changeId)]
  for (const name of ['u', 'v']) {
    user(add(name))
    await one.sync()
    expect([
      log(),
      status(),
      (await work.listCommits(one.colony)).map((it) => it.changeId),
    ]).toEqual(before)
  }
  expect(one.sh('git rev-parse HEAD~2; git fsck --strict --no-dangling')).toBe(
    user('git rev-parse HEAD'),
  )
  expect((await one.sync()).checkpoint).toBeNull()
})

test.each([
  ['goes back to a branch from before a sync', 'git switch -q old; echo y > y', ['added y']],
  ['resets to before a sync', 'git reset -q --hard old; echo y > y', ['added y']],
  ['starts a branch with no history', `git switch -q --orphan lone; ${add('y')}`, ['added y']],
  ['is on a branch with no commit', 'git switch -q --orphan lone; echo y > y', ['added y']],
  ['deletes its .git', 'rm -rf .git; echo y > y', ['added x', 'added y']],
  ['packs its refs and objects', 'git gc -q; echo y > y', ['added x', 'added y']],
])('a merge lands only its own changes when the agent %s', async (_, script, landed) => {
  const { one, user } = await story()
  one.sh(`git branch old; git switch -qc side; ${add('x')}`)
  user(add('mine'))
  await one.sync()
  one.sh(script)
  expect(await one.merge()).toEqual(landed)
})

test.each([
  'git merge -q main',
  'git rebase -q main',
  'git merge -q --no-commit main 2>&1',
  'git rebase -q main --exec false 2>&1 || true',
])("the target's commits are not its work after: %s", async (script) => {
  const { one, user } = await story()
  one.sh(add('x'))
  user(add('mine'))
  await one.getMain()
  one.sh(script)
  user('git commit -q --amend -m Reworded; git rm -q mine; git commit -qm Gone')
  expect(await one.diff()).toEqual(['added x'])
  if (script.includes('--exec')) {
    for (const refused of [one.merge, one.sync])
      await expect(refused()).rejects.toThrow('rebase is half done')
    one.sh('git rebase --continue 2>&1')
  }
  await one.sync()
  expect([await one.commits(), one.sh('ls; git status -s')]).toEqual([['x'], 'a.txt\nx'])
})

test('commits that the target lacks are part of the work, under their own author', async () => {
  const { one, user } = await story(undefined, { before: withFeature, from: 'origin/feature' })
  one.sh('echo more > more')
  await one.sync()
  expect([await one.commits(), await one.diff()]).toEqual([['Pay'], ['added more', 'added pay.js']])
  user('git config user.name Other')
  await one.merge({ strategy: 'rebase' })
  expect(user('git log -2 --format="%an: %s"')).toBe('Other: Update more\nTest "User" Name: Pay')
})

test('commits stay its work when the user takes them by hand and drops them again', async () => {
  const { one, user } = await story(undefined, { before: withFeature, from: 'origin/feature' })
  expect(await one.diff()).toEqual(['added pay.js'])
  user('git merge -q origin/feature')
  expect(await one.diff()).toEqual([])
  user('git reset -q --hard HEAD~')
  expect(await one.diff()).toEqual(['added pay.js'])
})

test("what it has from the target's upstream is neither landed nor synced away", async () => {
  const before = (project) => {
    withFeature(project)
    project.git(project.checkout, 'remote', 'add', 'origin', '/nowhere')
    project.git(project.checkout, 'branch', '--set-upstream-to=origin/feature')
  }
  const { one } = await story(undefined, { before, from: 'origin/feature' })
  one.sh('echo x > x')
  await one.sync()
  expect([one.sh('ls'), (await one.sync()).checkpoint]).toEqual(['a.txt\nmoved\npay.js\nx', null])
  expect(await one.merge()).toEqual(['added x'])
})

test.each([
  ['at once', '', 'git reset -q --hard HEAD~'],
  ['on a moved target', '', 'git reset -q --hard HEAD~', add('early')],
  ['after a sync past it', add('late'), 'git reset -q --hard HEAD~2'],
  ['from below a later commit', add('late'), 'git rebase -q --onto HEAD~2 HEAD~'],
])('a merge that the user drops %s is its work again', async (_, later, drop, earlier = ':') => {
  const { one, user } = await story()
  one.sh(`${add('x')}; echo y > y`)
  user(earlier)
  await one.merge()
  if (later) {
    user(later)
    await one.sync()
  }
  expect(await one.diff()).toEqual([])
  user(drop)
  expect(await one.diff()).toEqual(['added x', 'added y'])
  await one.sync()
  expect(await one.merge()).toEqual(['added x', 'added y'])
  expect(await one.diff()).toEqual([])
})

test.each(['git commit -q --amend -m Reworded', 'git rm -q y; git commit -q --amend --no-edit'])(
  'a merge that the user rewrites still counts: %s',
  async (rewrite) => {
    const { one, user } = await story()
    one.sh('echo x > x; echo y > y')
    await one.merge()
    user(rewrite)
    one.sh('echo again > x')
    expect(await one.merge()).toEqual(['modified x'])
  },
)

test.each(['squash', 'rebase', 'merge'])(
  'unmerge gives back the commits and edits of a %s',
  async (strategy) => {
    const { one, user } = await story()
    one.sh(`${add('x')}; echo y > y`)
    const state = () => one.sh('git log --format=%H; git status -s')
    const before = state()
    await one.merge({ strategy })
    expect([await one.commits(), one.sh('git status -s')]).toEqual([[], ''])
    await one.unmerge()
    expect(state()).toBe(before)

    await one.merge({ strategy })
    user(add('mine'))
    await one.sync()
    one.sh(add('z'))
    expect(await one.unmerge()).toMatchObject({ method: 'revert' })
    for (const step of [() => undefined, one.sync]) {
      await step()
      expect([await one.commits(), one.sh('git status -s')]).toEqual([['x', 'z'], '?? y'])
    }
    expect(await one.merge()).toEqual(['added x', 'added y', 'added z'])
  },
)

test('ignored files that were added by force go through a sync and a rewind, and land', async () => {
  const { one, user } = await story({ '.gitignore': '*.gen\n' })
  one.sh('echo 1 > a.gen; git add -f a.gen; git commit -qm Gen; echo 2 > b.gen; git add -f b.gen')
  const saved = await one.checkpoint()
  await one.rewind('0')
  await one.rewind(saved)
  user(add('mine'))
  await one.sync()
  expect(await one.merge()).toEqual(['added a.gen', 'added b.gen'])
})

test("what the colony's git ignores is no work, and what it stops tracking is deleted", async () => {
  const { one } = await story({ local: 'x' })
  one.sh('echo scratch >> .git/info/exclude; echo x > scratch')
  one.sh(
    'echo local > .gitignore; git rm -q --cached local; git add .gitignore; git commit -qm Ignore',
  )
  expect(await one.diff()).toEqual(['added .gitignore', 'deleted local'])
})

test('an empty diff says when HEAD has left the commits', async () => {
  const { one, filesOf } = await story()
  await filesOf(one.colony.workspace).nameBranch('one')
  one.sh(`${add('x')}; git switch -q --detach HEAD~`)
  await expect(one.merge()).rejects.toThrow('HEAD has left colony/one')
})

test.each(['unmerge', 'reset'])(
  'a merge that was rewritten and synced past comes back after an %s',
  async (how) => {
    const { one, user } = await story()
    one.sh('echo x > x')
    await one.merge()
    user('git commit -q --amend -m Reworded')
    await one.sync()
    await (how === 'unmerge' ? one.unmerge() : user('git reset -q --hard HEAD~'))
    await one.sync()
    expect(await one.merge()).toEqual(['added x'])
  },
)

test('a dropped merge comes back whole when a dropped commit had changed its files', async () => {
  const { one, user } = await story()
  one.sh('echo x > x; echo y > y')
  await one.merge()
  user('echo more >> x; git commit -qam More')
  await one.sync()
  user('git reset -q --hard HEAD~2')
  await one.sync()
  expect(await one.diff()).toEqual(['added x', 'added y'])
})

test('a merge that was reset away does not block the unmerge of an earlier one', async () => {
  const { one, user } = await story()
  for (const name of ['x', 'y']) {
    one.sh(`echo ${name} > ${name}`)
    await one.merge()
  }
  user('git reset -q --hard HEAD~')
  await expect(one.unmerge()).rejects.toThrow('no longer has')
  await one.unmerge()
  expect([user('ls'), await one.diff()]).toEqual(['a.txt', ['added x', 'added y']])
})

test("the old target's commits are work for a new target that lacks them", async () => {
  const before = ({ checkout, git, commit }) => {
    git(checkout, 'switch', '-qc', 'feature')
    commit(checkout, { 'pay.js': 'pay' })
  }
  const { one, colonyOf } = await story(undefined, { before })
  expect(await one.diff()).toEqual([])
  colonyOf(one.colony.workspace, 'main')
  expect(await one.diff()).toEqual(['added pay.js'])
})

test('a start that a shallow clone cannot relate to the target is refused until it can', async () => {
  const before = (project) => {
    withFeature(project)
    const { root, checkout, git } = project
    git(checkout, 'branch', 'feature', 'origin/feature')
    renameSync(checkout, join(root, 'full'))
    git(root, 'clone', '-q', '--depth=1', '--no-single-branch', `file://${root}/full`, checkout)
    for (const key of ['name', 'email']) git(checkout, 'config', `user.${key}`, 'me')
  }
  const { one, user } = await story(undefined, { before, from: 'origin/feature' })
  one.sh('git rm -q a.txt')
  expect(await one.diff()).toEqual(['deleted a.txt'])
  for (const refused of [one.merge, one.sync])
    await expect(refused()).rejects.toThrow('shares no history')
  user('git fetch -q --unshallow')
  expect(await one.merge()).toEqual(['deleted a.txt', 'added pay.js'])
})

test("a sync moves a submodule with its pointer, so the user's update is not undone", async () => {
  const before = ({ root, checkout, git, commit }) => {
    git(root, 'clone', '-q', checkout, 'lib')
    git(
      checkout,
      '-c',
      'protocol.file.allow=always',
      'submodule',
      'add',
      '-q',
      join(root, 'lib'),
      'lib',
    )
    commit(checkout, {})
  }
  const { one, user } = await story(undefined, { before })
  user(
    'cd lib; echo new > a.txt; git -c user.name=A -c user.email=a@b commit -qam New; cd ..; git commit -qam Bump',
  )
  expect((await one.sync()).warnings).toEqual([])
  expect(one.sh('cat lib/a.txt; echo x > x; git add -A; git commit -qm X')).toBe('new')
  expect(await one.merge()).toEqual(['added x'])
})
