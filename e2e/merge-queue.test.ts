import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { until } from './kit/until.ts'
import { startWorld } from './kit/world.ts'

const config = (more: string) => `[colony]\nname = "app"\n[pool]\nsize = 0\n${more}`

/** It fails when both `left` and `right` exist, and waits for as long as `slow` does. */
const check = `test -n "$COLONY_NAME" && test -z "$(git status --short -- ':!go')" || exit 9
if [ -e left ] && [ -e right ]; then echo "left meets right" >&2; exit 3; fi
while [ -e slow ] && [ ! -e go ]; do sleep 0.05; done`

test('the queue checks each combined result, and survives failures, commits and a crash', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  model.on('left meets right', [{ text: 'I will look.' }])
  const repo = await world.repository({
    'colony.toml': config(
      `[network]\nhost_ports = [${model.port}]\n[merge]\ncheck = "sh check.sh"\n`,
    ),
    'check.sh': check,
  })
  const log = () => world.git(repo, 'log', '--format=%s')
  const workspaces = () => readdirSync(world.layout.workspacesDir)
  await world.spawn('a', repo)
  for (const name of ['b', 'c']) await world.api.call('spawn', { name, repo, wait: true })
  await world.sh('a', 'touch left')
  await world.sh('b', 'touch right')
  await world.sh('c', 'touch left other')

  const run = await world.try(['merge', 'a', 'b', 'nobody', 'c', '--resolve'])
  expect(run.exitCode).toBe(1)
  expect(run.stdout).toMatch(/^Merged a into main .*\nMerged c into main .*\(1 file\)/)
  expect(run.stderr).toContain('merge.check (sh check.sh) exited with code 3.\n  left meets right')
  expect(run.stderr).toContain('No colony is named nobody')
  expect(await log()).toBe('Update left, other\nUpdate left\nStart')
  expect((await world.show('b')).merge).toMatchObject({
    state: 'failed',
    step: 'merge.check',
    output: ['left meets right'],
  })
  await world.api.call('wait', { name: 'b', for: 'idle' })
  expect(model.heard('left meets right')).toContain('b was not merged')
  expect((await world.sh('b', 'ls left right')).exitCode).toBe(0)
  expect(workspaces()).toHaveLength(3)

  const known = workspaces()
  const nextCheck = () =>
    until('a check runs', async () => {
      const isChecking = (await world.show('a')).merge?.step === 'merge.check'
      const id = workspaces().find((id) => !known.includes(id))
      if (!isChecking || !id) return false
      known.push(id)
      return join(world.layout.workspacesDir, id)
    })
  await world.sh('a', 'touch slow')
  const cutOff = world.api.call('mergeInOrder', { names: ['a', 'c'] }).catch(() => 'cut off')
  await nextCheck()
  expect((await world.show('c')).merge).toMatchObject({ state: 'queued' })
  await world.crash('supervisor')
  expect(await cutOff).toBe('cut off')
  await world.colony('up')
  await until('the trial is gone', () => workspaces().length === 3)
  expect((await world.show('a')).merge).toMatchObject({ state: 'failed' })
  expect(await log()).toBe('Update left, other\nUpdate left\nStart')

  const merged = world.api.call('merge', { name: 'a', message: 'Slow' })
  const trial = await nextCheck()
  expect((await world.api.call('diff', { name: 'a' })).files).toHaveLength(1)
  await world.commit(repo, 'Meanwhile', { go: '' })
  world.write(trial, { go: '' })
  const { commit } = await merged
  expect(await log()).toMatch(/^Slow\nMeanwhile\n/)
  expect((await world.show('a')).merge).toMatchObject({ state: 'merged', commit })
  expect(await world.git(repo, 'status', '--short')).toBe('')
})

test('each strategy lands signed commits that passed the hooks, and can be taken back', async () => {
  await using world = await startWorld()
  const repo = await world.repository({ 'colony.toml': config(''), 'a.txt': 'a\n' })
  const git = (...args: string[]) => world.git(repo, ...args)
  const hook = (path: string, script: string) => {
    world.write(repo, { [path]: `#!/bin/sh\n${script}\n` })
    chmodSync(join(repo, path), 0o755)
  }
  const key = join(world.home, '.ssh/id')
  world.write(world.home, { '.ssh/signers': '' })
  await world.output(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', key])
  world.write(world.home, { '.ssh/signers': `* ${readFileSync(`${key}.pub`, 'utf8')}` })
  await git('config', 'gpg.format', 'ssh')
  await git('config', 'gpg.ssh.allowedSignersFile', join(world.home, '.ssh/signers'))
  await git('config', 'user.signingKey', key)
  await git('config', 'commit.gpgSign', 'true')
  await world.spawn('a', repo)
  const merge = (strategy) => world.api.call('merge', { name: 'a', strategy })
  const diff = async () => (await world.api.call('diff', { name: 'a' })).files.map((f) => f.path)

  await world.sh(
    'a',
    `echo 1 > one; git add one; git add -f .jj/README; git commit -qm One
    echo '<<<<<<< main' > two; git add two; git commit -qm Two`,
  )
  await expect(merge('rebase')).rejects.toMatchObject({ details: { files: ['two'] } })
  await world.sh('a', 'echo 2 > two; git commit -qam Mend; echo 3 > three')
  await world.commit(repo, 'Mine', { mine: '' })
  hook('.git/hooks/commit-msg', 'printf "\\nSeen-in: %s\\n" "$COLONY_NAME" >> "$1"')
  hook('.git/hooks/prepare-commit-msg', 'printf "\\nSource: %s\\n" "$2" >> "$1"')
  await world.api.call('stop', { name: 'a' })
  expect(await world.json('merge', 'a', '--strategy', 'rebase')).toMatchObject({ commitCount: 3 })
  expect(await git('log', '-4', '--format=%G? %s')).toBe('G Update three\nG Two\nG One\nG Mine')
  expect(await git('log', '-1', '--format=%b', 'HEAD~')).toMatch(
    /^Mend\n\nSource: message\n\nSeen-in: merge-a/,
  )
  expect(await git('log', '--format=', '-p')).not.toMatch(/<<<<<<<|\.jj/)

  expect(await world.colony('unmerge', 'a')).toContain('out of main, which is back at')
  expect(await git('log', '--format=%s')).toBe('Mine\nStart')
  expect(await diff()).toEqual(expect.arrayContaining(['one', 'three', 'two']))
  for (const name of ['prepare-commit-msg', 'commit-msg']) rmSync(join(repo, '.git/hooks', name))

  // The daemon dies while git writes the checkout's files, and before the branch has moved.
  const gate = join(world.home, 'gate')
  world.write(repo, { '.git/info/attributes': 'two filter=gate' })
  const smudge = `touch ${gate}; while [ -e ${gate} ]; do sleep 0.05; done; cat`
  await git('config', 'filter.gate.smudge', smudge)
  const cutOff = merge('merge').catch(() => 'cut off')
  await until('git writes the files', () => existsSync(gate))
  await world.crash('supervisor')
  expect(await cutOff).toBe('cut off')
  await git('config', '--unset', 'filter.gate.smudge')
  rmSync(gate)
  await world.colony('up')
  expect(await world.colony('show', 'a')).toMatch(/merge +merged as/)
  expect([await git('status', '--short'), await diff()]).toEqual(['', []])
  expect(await git('log', '--first-parent', '--format=%s')).toBe('Merge colony a\nMine\nStart')
  expect(await git('log', '--format=%s', 'HEAD^2')).toBe('Update three\nTwo\nOne\nStart')

  await world.commit(repo, 'Later', { later: '' })
  expect(await world.api.call('unmerge', { name: 'a' })).toMatchObject({ method: 'revert' })
  expect(await git('log', '-2', '--format=%G? %s')).toBe('G Revert "Merge colony a"\nG Later')
  expect(await git('ls-files')).toBe('a.txt\ncolony.toml\nlater\nmine')
  await expect(world.api.call('unmerge', { name: 'a' })).rejects.toThrow('no merge to take back')

  // As husky has it: an ignored folder of stubs that call the project's scripts.
  world.write(repo, { '.husky/_/.gitignore': '*' })
  await world.commit(repo, 'Lint', {
    '.husky/pre-commit': `git diff --cached --name-only | grep -x bad && exit 1
      echo tidy >> one; git add one; touch ran`,
  })
  hook('.husky/_/pre-commit', 'sh "$(dirname "$0")/../pre-commit"')
  await git('config', 'core.hooksPath', '.husky/_')
  await world.api.call('start', { name: 'a' })
  await world.sh('a', 'touch bad')
  await expect(merge('squash')).rejects.toMatchObject({
    code: 'check_failed',
    details: { step: 'pre-commit', output: ['bad'] },
  })
  await world.sh('a', 'rm bad')
  expect((await merge('squash')).warnings).toEqual([expect.stringContaining('hook changed files')])
  expect(readFileSync(join(repo, 'one'), 'utf8')).toBe('1\ntidy\n')
  expect(existsSync(join(repo, 'ran'))).toBe(false)
  expect((await world.sh('a', 'cat one')).stdout).toBe('1')
  expect(await git('status', '--short')).toBe('')
  await git('fsck', '--strict')
})
