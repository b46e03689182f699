import { existsSync, globSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { buildReleased, install } from './kit/releases.ts'
import { until } from './kit/until.ts'
import { startWorld } from './kit/world.ts'

const config = '[colony]\nname = "app"\n[pool]\nsize = 0\n'
const add = (name) => `echo ${name} > ${name}; git add ${name}; git commit -qm ${name}`
const changedIn = async (world, name) =>
  (await world.api.call('changes', { name })).files.map(({ path }) => path)

test('a stack is shown, follows its parent, and lands in order', async () => {
  await using world = await startWorld()
  const repo = await world.repository({
    'colony.toml': `${config}[merge]\ncheck = "test ! -e bad"`,
    'a.txt': 'a\n',
  })
  await world.spawn('api', repo)
  await world.sh('api', `${add('x')}; echo draft > y`)
  expect(await world.json('spawn', 'ui', '--on', 'api')).toMatchObject({
    parent: 'api',
    branch: 'colony/ui',
    target: 'main',
  })
  await world.sh('ui', 'echo more >> x; git commit -qam "Use x"')
  const [commit] = await world.json('commits', 'ui')
  expect(commit).toMatchObject({ subject: 'Use x', changeId: expect.stringMatching(/^[k-z]{32}$/) })
  await expect.poll(async () => (await world.show('ui')).head).toBe(commit.id)
  expect(await world.json('conflicts')).toEqual([])
  expect(await world.try(['spawn', '--on', 'api', '--from', 'main'])).toMatchObject({ exitCode: 1 })

  await world.colony('rename', 'api', 'server')
  await expect.poll(async () => (await world.show('ui')).parent).toBe('server')
  expect((await world.try(['merge', 'ui'])).stderr).toContain('colony merge server ui')
  await world.sh('server', 'echo other > x')
  expect(await world.json('conflicts')).toMatchObject([
    { colonies: ['server', 'ui'], paths: ['x'] },
  ])
  await world.sh('server', 'git checkout -q x; echo final > y')
  expect(await world.json('sync', 'ui')).toMatchObject({ target: 'server', conflicts: [] })
  expect((await world.sh('ui', 'cat y')).stdout).toBe('final')
  expect(await world.json('commits', 'ui')).toMatchObject([{ changeId: commit.changeId }])

  world.write(repo, { '.git/hooks/pre-commit': '#!/bin/sh\nexit 1' })
  expect((await world.try(['merge', 'server'])).stderr).toContain('pre-commit hook')
  await world.sh('server', 'touch bad')
  expect((await world.try(['merge', 'server', '--no-verify'])).stderr).toContain('merge.check')
  await world.sh('server', 'rm bad')
  await world.colony('merge', 'server', 'ui', '--no-verify')
  expect(await world.git(repo, 'log', '--format=%s')).toBe('Use x\nx\nStart')
  expect(await world.show('ui')).toMatchObject({ parent: null })

  await world.git(repo, 'reset', '-q', '--hard', 'HEAD~')
  await expect.poll(async () => (await world.show('ui')).changes.files).toBe(1)
})

test('a sync of 1,000 files loses nothing to a save, nor to a kill', async () => {
  await using world = await startWorld()
  const version = (text) =>
    Object.fromEntries(
      Array.from({ length: 1000 }, (_, at) => [`src/${at}`, `${text}\n${at}\n3\n4\n5\n`]),
    )
  const repo = await world.repository({ 'colony.toml': config, ...version('one') })
  const { workspace, id } = await world.spawn('a', repo)
  const read = (path) => readFileSync(join(workspace, path), 'utf8')
  const [places] = globSync(join(world.layout.storesDir, '*/workspaces', id))
  const hasBegun = (sync) => {
    let hasEnded = false
    void sync.finally(() => (hasEnded = true))
    return until('it writes', () => hasEnded || existsSync(join(places, 'move.json')))
  }

  await world.commit(repo, 'Two', version('two'))
  const sync = world.api.call('sync', { name: 'a' })
  await hasBegun(sync)
  writeFileSync(join(workspace, 'src/999'), 'saved\n', { flag: 'a' })
  await sync
  expect(read('src/999')).toBe('two\n999\n3\n4\n5\nsaved\n')

  await world.commit(repo, 'Three', { ...version('three'), mine: 'mine\n' })
  const cutOff = world.api.call('sync', { name: 'a' }).catch(() => undefined)
  await hasBegun(cutOff)
  await world.crash('supervisor')
  await world.git(workspace, 'checkout', '.')
  await world.colony('up')
  await world.sh('a', 'echo own > own')
  expect((await world.api.call('merge', { name: 'a' })).files.map(({ path }) => path)).toEqual([
    'own',
  ])
})

test('colonies of the first release open with their work, checkpoints and unmerge', async () => {
  await using world = await startWorld()
  const repo = await world.repository({ 'colony.toml': config, 'a.txt': 'a\n' })
  await world.git(repo, 'switch', '-qc', 'feature')
  await world.commit(repo, 'Pay', { 'pay.js': '' })
  await world.git(repo, 'tag', 'pay')
  await world.git(repo, 'switch', '-q', 'main')
  install(world, await buildReleased())
  await world.spawn('merged', repo)
  const { api } = world
  for (const name of ['stopped', 'removed']) await world.spawn(name, repo)
  await world.spawn('feature', repo, '--from', 'pay')

  await world.sh('merged', `${add('x')}; echo y > y`)
  const early = await api.call('checkpoint', { name: 'merged' })
  await world.commit(repo, 'Mine', { mine: '' })
  await api.call('merge', { name: 'merged' })
  await world.sh('merged', 'echo z > z')
  // That release moved the files of a stopped colony, and its git only at the next start.
  await world.sh('stopped', add('s'))
  await api.call('stop', { name: 'stopped' })
  await api.call('sync', { name: 'stopped' })
  await world.sh('removed', `${add('r')}; echo edit > a.txt`)
  await api.call('remove', { name: 'removed' })

  install(world)
  await world.colony('up')
  expect(await changedIn(world, 'merged')).toEqual(['z'])
  expect(await changedIn(world, 'stopped')).toEqual(['s'])
  expect(await changedIn(world, 'feature')).toEqual(['pay.js'])
  await world.colony('restore', 'removed')
  expect(await changedIn(world, 'removed')).toEqual(['a.txt', 'r'])
  await expect.poll(async () => (await world.show('merged')).branch).toBe('main')

  await world.colony('unmerge', 'merged')
  expect((await world.sh('merged', 'git log -1 --format=%s; git status -s')).stdout).toBe(
    'x\n?? y\n?? z',
  )
  await world.colony('rewind', 'merged', early.id)
  await world.colony('merge', 'stopped', 'merged', 'feature', 'removed')
  expect((await world.git(repo, 'ls-files')).split('\n')).toEqual([
    'a.txt',
    'colony.toml',
    'mine',
    'pay.js',
    'r',
    's',
    'x',
    'y',
  ])
})
