import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startWorld, type World } from './kit/world.ts'

const config = '[colony]\nname = "app"\n[pool]\nsize = 0\n'

async function refusal(world: World, ...args: string[]): Promise<string> {
  const { exitCode, stderr } = await world.try(args)
  expect(exitCode, args.join(' ')).toBe(1)
  return stderr
}

async function said(world: World, ...args: string[]): Promise<string> {
  const { exitCode, stderr } = await world.try(args)
  expect(exitCode, stderr).toBe(0)
  return stderr
}

const changed = async (world: World, name: string) =>
  (await world.api.call('diff', { name })).files.map(({ path }) => path)

test('a moved checkout is named, and its colonies follow it once it is adopted', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  model.on('Remember', [{ text: 'Noted the plum.' }])
  model.on('Go on', [{ text: 'Going on.' }])
  const old = await world.repository({ 'colony.toml': config, 'a.txt': 'a\n' })
  const stranger = await world.repository({ other: '' }, 'stranger')
  await world.spawn('a', old)
  for (const name of ['landed', 'removed'])
    await world.api.call('spawn', { name, repo: old, wait: true })
  for (const name of ['a', 'landed', 'removed']) await world.sh(name, `echo ${name} > ${name}`)
  const prompt = async (text: string) => {
    await world.colony('prompt', 'a', text)
    await world.api.call('wait', { name: 'a', for: 'idle' })
  }
  await prompt('Remember')
  await world.api.call('merge', { name: 'landed' })

  const repo = join(world.home, 'moved')
  renameSync(old, repo)
  expect(await refusal(world, 'rm', 'nobody', 'removed')).toContain('No colony is named nobody')
  for (const [operation, input] of [
    ...['start', 'sync', 'merge', 'push'].map((one) => [one, { name: 'a' }]),
    ['fork', { name: 'a', newName: 'copy' }],
    ['unmerge', { name: 'landed' }],
    ['restore', { name: 'removed' }],
    ['spawn', { repo: old }],
  ]) {
    await expect(world.api.call(operation, input), operation).rejects.toMatchObject({
      message: `The repository at ${old} is gone.`,
      hint: expect.stringContaining('colony adopt'),
    })
  }
  expect(await changed(world, 'a')).toEqual(['a'])
  expect(await refusal(world, 'adopt', stranger)).toContain(`not the repository that was at ${old}`)
  expect(await said(world, 'adopt', repo)).toContain(`in place of ${old}, with a, landed`)

  expect((await world.sh('a', 'pwd; git status --short')).stdout).toBe(`${repo}\n?? a`)
  await prompt('Go on')
  expect((await world.show('a')).agent.state).toBe('idle')
  expect(model.heard('Go on')).toContain('Noted the plum')
  await world.crash('supervisor')
  await world.spawn('new', repo)
  await world.sh('new', 'echo other > a')
  expect(await world.api.call('conflicts', {})).toMatchObject([{ colonies: ['a', 'new'], repo }])
  expect(readdirSync(world.layout.storesDir)).toHaveLength(1)
  await world.api.call('unmerge', { name: 'landed' })
  await world.commit(repo, 'Later', { later: '' })
  await world.api.call('restore', { name: 'removed' })
  await world.api.call('sync', { name: 'removed' })
  await world.colony('merge', 'a', 'removed')
  expect(await world.git(repo, 'ls-files')).toBe('a\na.txt\ncolony.toml\nlater\nremoved')
})

test('a deleted workspace or store is named, and rescued from what is left', async () => {
  await using world = await startWorld()
  const repo = await world.repository({ 'colony.toml': config, 'a.txt': 'a\n' })
  await world.spawn('a', repo)
  const { id } = await world.api.call('spawn', { name: 'b', repo, wait: true })
  for (const name of ['a', 'b'])
    await world.sh(name, 'echo 1 > one; git add one; git commit -qm One; echo 2 > two')
  await world.api.call('checkpoint', { name: 'b', label: 'two' })
  await world.sh('b', 'echo 3 > three')
  await changed(world, 'b')
  const expectRefusals = async (name: string, missing: string) => {
    for (const operation of ['start', 'diff', 'commits', 'sync', 'merge', 'push', 'fork']) {
      const input = { name, ...(operation === 'fork' && { newName: 'copy' }) }
      await expect(world.api.call(operation, input), operation).rejects.toMatchObject({
        message: expect.stringContaining(missing),
        hint: expect.stringContaining(`colony rescue ${name}`),
      })
    }
  }
  const log = async (name: string) =>
    (await world.sh(name, 'git branch --show-current; git log --format=%s; git status -s')).stdout

  const workspace = join(world.layout.workspacesDir, id)
  rmSync(workspace, { recursive: true })
  await expectRefusals('b', workspace)
  await world.api.call('remove', { name: 'b' })
  expect(await world.colony('gc', '--dry-run')).toMatch(/b .*unmerged: .*workspace/)
  expect(await refusal(world, 'restore', 'b')).toContain('colony rescue b')
  expect(await said(world, 'rescue', 'b')).toContain('It has its commits and checkpoints')
  expect(await log('b')).toBe('colony/b\nOne\nStart\n?? three\n?? two')
  expect(await changed(world, 'b')).toEqual(['one', 'three', 'two'])

  const store = join(world.layout.storesDir, readdirSync(world.layout.storesDir)[0])
  rmSync(store, { recursive: true })
  await expectRefusals('a', store)
  expect(await refusal(world, 'spawn', '--repo', repo)).toContain(store)
  await expect(world.api.call('checkpoints', { name: 'a' })).rejects.toThrow(store)
  await world.api.call('remove', { name: 'b' })
  expect(await said(world, 'gc')).toContain('Freed')
  expect(existsSync(store)).toBe(false)
  expect(readFileSync(join(workspace, 'three'), 'utf8')).toBe('3\n')
  expect(await said(world, 'rescue', 'a')).toContain('all its files and commits')
  expect(await log('a')).toBe('colony/a\nOne\nStart\n?? two')
  expect((await world.sh('a', 'jj log --no-graph -T description')).stdout).toContain('One')
  expect((await world.api.call('merge', { name: 'a' })).files).toHaveLength(2)
  await world.colony('gc', '--yes')
  expect(existsSync(workspace)).toBe(false)
})

test('a pipe, deep folders, a read-only folder or a full disk costs nobody anything', async () => {
  await using world = await startWorld({ user: 'user' })
  const disk = join(world.home, 'code')
  const admin = (...argv: string[]) => world.output(argv, { asAdmin: true })
  await world.output(['mkdir', disk])
  await admin('mount', '-t', 'tmpfs', '-o', 'size=4m,mode=777', 'small', disk)
  const sh = (script: string) => world.output(['sh', '-ec', script], { cwd: join(disk, 'app') })
  await world.output(['git', 'init', '-q', join(disk, 'app')])
  await sh(`printf '${config}' > colony.toml; mkdir z; for n in $(seq 20); do echo old > z/$n; done
    echo a > a; git add .; git commit -qm Start; echo mine > a; echo new > staged; git add staged`)
  const repo = join(disk, 'app')
  const state = () =>
    sh(
      'git rev-parse HEAD; git --no-optional-locks status -s; cat a z/* | cksum; find .git -name "*colony*" -o -name "tmp_*" -o -name "*.lock"',
    )
  await world.spawn('big', repo, '--with-changes')
  for (const name of ['pipe', 'deep']) await world.api.call('spawn', { name, repo, wait: true })
  await world.sh('pipe', 'echo work > work; mkfifo .gitignore')
  await world.sh('deep', 'echo deep > z/1; mkdir -p $(yes d/ | head -3000 | tr -d "\\n")')
  await world.sh('big', 'for n in $(seq 20); do yes $n | head -c 100000 > z/$n; done')

  expect(await refusal(world, 'merge', 'pipe')).toContain('.gitignore is a named pipe')
  expect(await world.api.call('conflicts', {})).toMatchObject([{ colonies: ['big', 'deep'] }])
  await world.api.call('fork', { name: 'deep', newName: 'running', wait: true })
  await world.api.call('stop', { name: 'deep' })
  await world.api.call('fork', { name: 'deep', newName: 'stopped', wait: true })
  await world.colony('rm', 'pipe', 'deep', 'running', 'stopped')
  await world.colony('gc', '--yes')
  expect(readdirSync(world.layout.workspacesDir)).toHaveLength(1)

  const before = await state()
  await sh('chmod a-w z')
  expect(await refusal(world, 'merge', 'big')).toContain(`cannot be written in ${repo}/z`)
  await sh('chmod u+w z')
  expect(await state()).toBe(before)
  // First the objects do not fit, and then the files.
  for (const freeKib of [16, 1300]) {
    await sh(`cat /dev/zero > ../filler || truncate -s -${freeKib}K ../filler`)
    expect(await refusal(world, 'merge', 'big')).toContain(`The disk of ${repo} is full`)
    expect(await state()).toBe(before)
  }
  await sh('rm ../filler')
  await world.api.call('merge', { name: 'big' })
  const merged = await state()
  await sh('cat /dev/zero > ../filler || true')
  expect(await refusal(world, 'unmerge', 'big')).toContain('is full')
  expect(await state()).toBe(merged)
  await sh('rm ../filler')
  await world.api.call('unmerge', { name: 'big' })
  expect(await state()).toBe(before)

  await world.api.call('merge', { name: 'big' })
  await sh('git commit -q --allow-empty -m Later')
  expect(await world.api.call('unmerge', { name: 'big' })).toMatchObject({ method: 'revert' })
  expect(await sh('git status -s; cat a z/1')).toBe(' M a\nA  staged\nmine\nold')
})
