import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findOrigin } from '../../shared/git/origin.ts'
import { makeProject, read, write } from '../workspaces/fixtures/project.ts'
import { makeClone } from './fixtures/clone.ts'

const soon = { timeout: 20_000 }

test('git answers as in a worktree, also about what the user does later', async () => {
  const { root, checkout, server, git, commit, spawn, start } = makeClone()
  await spawn('first')
  git(checkout, 'switch', '--create', 'old/é')
  commit(checkout, { 'old.txt': 'made after the store\n' })
  git(checkout, 'switch', 'main')
  git(checkout, 'tag', '--annotate', '--message=Two', 'v2', 'HEAD~')
  const { path } = await start('one')
  const worktree = join(root, 'worktree')
  git(checkout, 'worktree', 'add', '-b', 'colony/one', worktree)
  git(checkout, 'branch', '--set-upstream-to=origin/main', 'colony/one')
  const answers = (dir: string) =>
    [
      'describe',
      'diff main',
      'log --stat origin/main old/é',
      'branch --all --format=%(refname):%(objectname):%(upstream):%(upstream:track):%(symref)',
      'show-ref --tags --dereference',
      'rev-parse main@{upstream} origin',
      'remote --verbose',
    ].map((question) => git(dir, ...question.split(' ')))
  expect(answers(path)).toEqual(answers(worktree))

  git(path, 'gc', '--quiet')
  commit(server, { 'd.txt': 'd\n' })
  git(server, 'branch', '--move', 'feature', 'feature/renamed')
  git(checkout, 'pull', '--prune')
  commit(checkout, { 'e.txt': 'e\n' })
  git(checkout, 'tag', '--delete', 'v2')
  git(checkout, 'remote', 'add', 'fork', 'git@example.com:me/app.git')
  git(checkout, 'branch', '--set-upstream-to=origin/main', 'old/é')
  await expect.poll(() => answers(path), soon).toEqual(answers(worktree))
  git(path, 'switch', 'feature/renamed')
  expect(git(path, 'rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/feature/renamed')
  git(path, 'fsck', '--strict')
})

test.for(['loose', 'packed'])("the agent's own refs and settings stay, when %s", async (how) => {
  const { checkout, git, commit, start, filesOf } = makeClone()
  for (const name of ['moved', 'current', 'plain', 'deleted']) git(checkout, 'branch', name)
  const { workspace, path } = await start('one')
  const first = git(path, 'rev-parse', 'HEAD')
  const work = commit(path, { 'mine.txt': 'x' })
  git(path, 'branch', '--force', 'moved')
  git(path, 'branch', '--force', 'deleted')
  git(path, 'branch', 'made', first)
  git(path, 'branch', 'folder')
  git(path, 'tag', '--force', 'v1')
  git(path, 'branch', '--set-upstream-to=origin/feature', 'main')
  git(path, 'switch', 'current')
  if (how === 'packed') git(path, 'pack-refs', '--all')
  const tips = (names: string) => git(path, 'rev-parse', ...names.split(' ')).split('\n')

  const later = commit(checkout, { 'later.txt': 'x' })
  for (const name of ['moved', 'current', 'plain', 'folder/below'])
    git(checkout, 'branch', '-f', name)
  git(checkout, 'branch', 'made', first)
  git(checkout, 'branch', '--set-upstream-to=plain', 'main')
  await filesOf(workspace).updateRefs()
  git(checkout, 'branch', '-D', 'made', 'deleted')
  git(checkout, 'tag', '--delete', 'v1')
  await filesOf(workspace).updateRefs()
  expect(tips('moved deleted folder v1')).toEqual([work, work, work, work])
  expect(tips('made current plain main')).toEqual([first, first, later, later])
  expect(git(path, 'config', '--get-all', 'branch.main.merge')).toBe('refs/heads/feature')
  expect(git(path, 'status', '--short')).toBe('')

  git(path, 'switch', 'colony/one')
  await expect.poll(() => tips('current'), soon).toEqual([later])
})

test("an update waits for git's locks, and takes over its own", async () => {
  const { checkout, git, commit, start, filesOf } = makeClone()
  const { workspace, path } = await start('one')
  write(path, { '.git/packed-refs.lock': '' })
  const later = commit(checkout, { 'later.txt': 'x' })
  await filesOf(workspace).updateRefs()
  expect(git(path, 'rev-parse', 'main')).not.toBe(later)
  rmSync(join(path, '.git/packed-refs.lock'))
  git(path, '-c', 'alias.crash=!ln -s held-by-colony .git/packed-refs.lock', 'crash')
  await expect.poll(() => git(path, 'rev-parse', 'main'), soon).toBe(later)
  git(path, 'pack-refs', '--all')
})

test.for([
  ['colony', 'colony-one'],
  ['colony/one', 'colony/one-2'],
])('beside a branch %s, the colony is on %s', async ([theirs, own]) => {
  const { checkout, git, spawn } = makeProject()
  git(checkout, 'branch', theirs)
  const { path } = await spawn('one')
  expect(git(path, 'branch').split('\n').sort()).toEqual([`  ${theirs}`, '  main', `* ${own}`])
})

test('no credential of a remote reaches the colony', async () => {
  const { checkout, git, spawn } = makeProject()
  git(checkout, 'remote', 'add', 'a', 'https://secret@example.com/a.git?token=secret')
  git(checkout, 'remote', 'add', 'b', 'ssh://git:secret@example.com/b.git')
  git(checkout, 'remote', 'set-url', '--push', 'b', 'https://me:se@secret@example.com/b.git')
  git(checkout, 'config', 'http.extraHeader', 'Authorization: secret')
  git(checkout, 'config', 'branch.main.remote', 'https://secret@example.com/c.git')
  const { path } = await spawn('one')
  expect(read(path, '.git/config')).not.toContain('secret')
  expect(git(path, 'remote', 'get-url', 'a')).toBe('https://example.com/a.git')
  expect(git(path, 'remote', 'get-url', 'b')).toBe('ssh://git@example.com/b.git')
})

test('--from finds a branch that only a remote has, as git switch does', async () => {
  const { root, checkout, server, environment, git, jj } = makeClone()
  const commit = git(server, 'rev-parse', 'feature')
  const find = (dir = checkout) => findOrigin(environment, dir, 'feature')
  expect(await find()).toEqual({ checkout, commit, branch: 'main' })
  git(checkout, 'remote', 'add', '--fetch', 'other', server)
  await expect(find()).rejects.toMatchObject({
    hint: 'Give --from one of: origin/feature, other/feature',
  })
  git(checkout, 'config', 'checkout.defaultRemote', 'other')
  expect(await find()).toMatchObject({ commit })

  const jjOnly = join(root, 'jj-only')
  jj(root, 'git', 'init', '--no-colocate', jjOnly)
  const fetchAs = (name: string) => {
    jj(jjOnly, 'git', 'remote', 'add', name, server)
    const gitDir = `--git-dir=${jjOnly}/.jj/repo/store/git`
    git(root, gitDir, 'fetch', name)
    jj(jjOnly, 'git', 'import')
  }
  fetchAs('origin')
  expect(await find(jjOnly)).toMatchObject({ commit })
  fetchAs('other')
  await expect(find(jjOnly)).rejects.toThrow('Several remotes have a branch named "feature".')
})

test('among many refs, a new colony has what was committed a moment ago', async () => {
  const { checkout, git, commit, spawn, start } = makeClone()
  const addCommits = (count: number, refOf: (index: number) => string) => {
    const input = Array.from({ length: count }, (_, index) =>
      [
        `commit ${refOf(index)}`,
        `committer Test <test@example.test> ${1_700_000_000 + index} +0000`,
        'data 0',
        ...(refOf(index) === refOf(index - 1) && index > 0 ? [] : ['from refs/heads/main^0']),
        '',
      ].join('\n'),
    )
    execFileSync('git', ['fast-import', '--quiet'], { cwd: checkout, input: input.join('\n') })
  }
  addCommits(120, (index) => `refs/tags/old-${index}`)
  await spawn('first')
  const refsOf = (dir: string) => git(dir, 'show-ref').replace(/^.*colony\/.*\n/gm, '')
  const changes = [
    () => commit(checkout, { 'near.txt': 'x' }),
    () => addCommits(150, () => 'refs/heads/far'),
    () => git(checkout, 'tag', '--annotate', '--message=New', 'new'),
  ]
  for (const [index, change] of changes.entries()) {
    change()
    const { path } = await start(`next-${index}`)
    expect(refsOf(path)).toBe(refsOf(checkout))
    git(path, 'fsck', '--strict')
  }
})
