import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readOrEmpty } from '../daemon/src/shared/system/index.ts'
import { browse } from './kit/network.ts'
import { appFiles, startWorld, users } from './kit/world.ts'

const onePool = { 'colony.toml': '[colony]\nname = "app"\n[pool]\nsize = 1\n' }
const sandboxes = (world) =>
  [...world.processes().values()].filter((line) => /^\S*bwrap /.test(line))

test.each(users)('as %s, a spare becomes a colony like any other', async (user) => {
  await using world = await startWorld({ user })
  // Only an agent that is installed gets its settings.
  await (await world.withClaude()).close()
  const setup = '[setup]\nbuild = "echo $COLONY_NAME > built"'
  const repo = await world.repository({ ...appFiles(setup, { poolSize: 1 }), 'src/a.txt': '' })
  await world.spawn('first', repo)
  const [spare] = await world.spares(1)
  expect((await world.api.call('list', {})).map(({ name }) => name)).toEqual(['first'])
  await expect(world.api.call('spawn', { name: 'first', repo })).rejects.toThrow('already exists')

  world.write(world.home, { '.claude/CLAUDE.md': 'Be brief.' })
  const colony = await world.api.call('spawn', { name: 'b', repo: join(repo, 'src'), wait: true })
  expect(colony.id).toBe(spare)
  expect(colony.timeline.map(({ state }) => state).join()).toBe(
    'spawning,provisioning,building,running',
  )
  expect((await browse(colony.services[0].url)).body).toBe('original\n')
  const look =
    'uname -n; cat built; grep -c " b-3000" /etc/hosts; nice; cat /run/colony/agent/claude/CLAUDE.md'
  expect((await world.sh('b', look)).stdout.split('\n')).toEqual([
    ...['b', 'b', '2'],
    await world.output(['nice']),
    'Be brief.',
  ])
  expect((await world.sh('first', 'uname -n')).stdout).toBe('first')

  // The pool follows the branch with no spawn to prompt it.
  const [outdated] = await world.spares(1)
  await world.commit(repo, 'Edit', { 'page.txt': 'newer\n' })
  await expect.poll(() => world.spares(1)).not.toEqual([outdated])
  const [fresh] = await world.spares(1)
  expect((await world.api.call('spawn', { name: 'c', repo, wait: true })).id).toBe(fresh)
  expect((await world.sh('c', 'cat page.txt')).stdout).toBe('newer')
})

test('a spare that is outdated in any way is not handed out', async () => {
  await using world = await startWorld()
  const repo = await world.repository(onePool)
  await world.spawn('first', repo)
  const inHome = (files) => () => world.write(world.home, files)
  const replaceKey = () => {
    rmSync(join(world.home, '.netrc'))
    world.write(world.home, { '.netrc': 'new key' })
  }
  const configure = () =>
    world.write(repo, { 'colony.toml': `${onePool['colony.toml']}[setup]\nbuild = "touch built"` })

  for (const [change, question, answer] of [
    [configure, 'ls built', 'built'],
    [() => world.git(repo, 'switch', '-c', 'a/b'), 'git branch --list a/b', 'a/b'],
    [() => world.git(repo, 'config', 'user.name', 'Other'), 'git config user.name', 'Other'],
    [inHome({ '.config/git/ignore': 'notes\n' }), 'git check-ignore notes', 'notes'],
    [inHome({ '.netrc': 'key' }), 'grep -q key ~/.netrc || echo hidden', 'hidden'],
    [replaceKey, 'grep -q key ~/.netrc || echo hidden', 'hidden'],
  ]) {
    const [spare] = await world.spares(1)
    await change()
    const { id, name } = await world.api.call('spawn', { repo, wait: true })
    expect(id, question).not.toBe(spare)
    expect((await world.sh(name, question)).stdout).toBe(answer)
    await expect.poll(() => world.spares(1)).not.toEqual([spare])
  }
})

test('spares leave nothing behind, and do not keep a project from gc', async () => {
  await using world = await startWorld()
  const repo = await world.repository(onePool)
  const { workspacesDir, coloniesDir, storesDir, logsDir } = world.layout
  const files = () => [workspacesDir, coloniesDir].flatMap((dir) => readdirSync(dir))
  const reboot = () => world.powerOff().then(() => world.boot())
  const fillPool = async () => {
    const { id, name, timeline } = await world.api.call('spawn', { repo, wait: true })
    expect(timeline.map(({ state }) => state).join()).toBe('spawning,provisioning,building,running')
    await world.api.call('remove', { name })
    return { id, spare: (await world.spares(1))[0] }
  }

  await world.colony('up')
  for (const end of [
    () => world.crash('keeper'),
    () => world.crash('supervisor'),
    () => world.colony('down'),
    reboot,
  ]) {
    const { spare } = await fillPool()
    await end()
    await world.colony('up')
    await world.spares(0)
    expect(files()).not.toContain(spare)
    expect(sandboxes(world)).toEqual([])
  }

  // A refill that fails leaves the pool as it is, until the cause is mended.
  const { spare } = await fillPool()
  world.write(repo, { 'colony.toml': 'name = ' })
  await expect.poll(() => readOrEmpty(join(logsDir, 'supervisor.log'))).toContain('not refilled')
  await expect(world.api.call('spawn', { repo })).rejects.toThrow('colony.toml:1')
  world.write(repo, onePool)
  expect((await fillPool()).id).toBe(spare)

  await world.colony('gc', '--yes')
  expect([...files(), ...readdirSync(storesDir), ...sandboxes(world)]).toEqual([])
})
