import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fingerprint, read, write } from '../workspaces/fixtures/project.ts'
import { makeClone } from './fixtures/clone.ts'

test("fetch, pull and ls-remote use the user's config, and leave their repository alone", async () => {
  const { root, checkout, server, git, commit, start } = makeClone()
  // Only this setting of the user's repository leads to the server.
  write(root, { ssh: '#!/bin/sh\nshift\nexec sh -c "$1"\n' })
  chmodSync(join(root, 'ssh'), 0o755)
  git(checkout, 'config', 'core.sshCommand', join(root, 'ssh'))
  git(checkout, 'config', 'ssh.variant', 'simple')
  git(checkout, 'remote', 'set-url', 'origin', `localhost:${server}`)
  const { path, inside } = await start('one')
  const before = fingerprint(checkout)

  const tip = commit(server, { 'd.txt': 'd\n' })
  git(server, 'tag', '--annotate', '--message=Two', 'v2')
  git(server, 'branch', '--delete', 'feature')
  git(server, 'switch', '--detach')
  git(server, 'update-ref', 'refs/pull/1/head', commit(server, { 'pull.txt': 'x' }))
  commit(server, { 'aside.txt': 'x' })
  git(server, 'tag', 'aside')
  git(server, 'switch', 'main')

  const listing = ['ls-remote', '--symref', 'origin']
  expect(await inside(...listing)).toBe(git(checkout, ...listing))
  await inside('fetch', '--prune')
  expect(await inside('rev-parse', 'origin/main')).toBe(tip)
  expect(await inside('tag')).toBe('v1\nv2')
  expect(await inside('branch', '--remotes')).not.toContain('feature')
  await inside('fetch', 'origin', 'pull/1/head')
  expect(await inside('show', 'FETCH_HEAD:pull.txt')).toBe('x')
  await inside('fetch', '--tags')
  expect(await inside('show', 'aside:aside.txt')).toBe('x')
  await inside('pull')
  expect(read(path, 'd.txt')).toBe('d\n')
  await inside('fsck', '--strict')

  for (const push of [['push'], ['push', '--force', 'origin', 'HEAD:main']])
    await expect(inside(...push)).rejects.toThrow(/cannot push.*\n.*colony push/)
  await inside('remote', 'rename', 'origin', 'renamed')
  await inside('fetch', 'renamed')
  await inside('remote', 'set-url', 'renamed', join(root, 'elsewhere'))
  await expect(inside('fetch', 'renamed')).rejects.toThrow('Your repository has no remote renamed')
  expect(fingerprint(checkout)).toEqual(before)
})

test('a failure names its cause without a credential, and a stopped colony says so', async () => {
  const { root, checkout, machine, git, start } = makeClone()
  git(checkout, 'remote', 'set-url', 'origin', `file://me:secret@${root}/gone`)
  const { workspace, inside } = await start('one')
  const { stderr } = await inside('fetch').catch((error: unknown) => error)
  expect(stderr).toMatch(/Colony could not fetch from origin: .*gone/)
  expect(stderr).not.toContain('secret')
  await machine.refs.unfollow(workspace)
  await expect(inside('fetch')).rejects.toThrow('colony start')
})

test('a shallow clone fetches, deepens, and follows the user', async () => {
  const { checkout, server, git, commit, start, filesOf } = makeClone('--depth=1')
  const [one, two] = [await start('one'), await start('two')]
  const count = ['rev-list', '--count', 'origin/main']
  commit(server, { 'd.txt': 'd\n' })
  await one.inside('pull')
  expect(await one.inside(...count)).toBe('2')
  await one.inside('fetch', '--deepen=1')
  expect(await one.inside(...count)).toBe('3')
  expect(await two.inside(...count)).toBe('1')

  commit(server, { 'e.txt': 'e\n' })
  commit(server, { 'f.txt': 'f\n' })
  await one.inside('fetch', '--depth=1')
  expect(await one.inside(...count)).toBe('1')
  git(checkout, 'fetch', '--unshallow', '--tags')
  await filesOf(two.workspace).updateRefs()
  expect(await two.inside('describe', 'origin/main')).toBe(git(server, 'describe'))
  await one.inside('fetch', '--unshallow')
  expect(await one.inside(...count)).toBe('6')
  for (const { inside } of [one, two]) await inside('fsck', '--strict')
})
