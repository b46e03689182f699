import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findOrigin } from '../../shared/git/origin.ts'
import { makeProject, read, write } from '../workspaces/fixtures/project.ts'
import { makeClone } from './fixtures/clone.ts'

const patience = { timeout: 20_000 }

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
  await expect.poll(() => answers(path), patience).toEqual(answers(worktree))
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
  await expect.poll(() => tips('current'), patience).toEqual([later])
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
  await expect.poll(() => git(path, 'rev-parse', 'main'), patience).toBe(later)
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
