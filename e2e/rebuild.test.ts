import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { expect, test } from 'vitest'
import { browse } from './kit/network.ts'
import { savedHomesDir, SavedWorld } from './kit/saved-home.ts'
import { appFiles, startWorld } from './kit/world.ts'

const withoutLog = (database) => {
  for (const suffix of ['-wal', '-shm']) rmSync(database + suffix, { force: true })
}

test('an old copy, an emptied and a damaged database cost no work', async () => {
  await using world = await startWorld()
  const { database, agentDatabase, home } = world.layout
  const repo = await world.repository(appFiles('', { poolSize: 1 }))
  await world.spawn('first', repo)
  await world.sh('first', 'echo first > first.txt')
  await world.colony('rm', 'first')
  const [spare] = await world.spares(1)
  {
    using open = new DatabaseSync(database, { readOnly: true })
    open.prepare('VACUUM INTO ?').run(`${database}.copy`)
  }
  expect((await world.spawn('second', repo)).id).toBe(spare)
  await world.sh('second', 'echo work > page.txt; git commit -qam Work; echo more > more.txt')
  await world.colony('checkpoint', 'second')
  await world.colony('rename', 'second', 'late')
  await world.sh('late', 'sleep 600 > /dev/null 2>&1 &')

  // The copy takes the running colony for a spare.
  await world.crash('supervisor')
  withoutLog(database)
  writeFileSync(database, readFileSync(`${database}.copy`))
  expect((await world.try(['up'])).stderr).toContain('no record of 1 workspace')
  expect((await world.try(['gc'])).stderr).toMatch(/These stay.* late .*colony rebuild/s)
  expect(await world.colony('rebuild')).toContain('late')
  const { services } = await world.api.call('wait', { name: 'late', for: 'running' })
  expect((await browse(services[0].url)).body).toBe('work\n')
  expect((await world.sh('late', 'cat /proc/[0-9]*/comm')).stdout).toContain('sleep')

  await world.colony('down')
  withoutLog(database)
  writeFileSync(database, '')
  writeFileSync(agentDatabase, 'no database'.repeat(1000))
  withoutLog(agentDatabase)
  const refused = await world.try(['gc', '--yes'])
  expect(refused.stderr).toMatch(/colony\.db is empty.*\nHint: .*colony rebuild/)
  expect(readFileSync(database)).toHaveLength(0)
  expect((await world.try(['rebuild'])).stderr).toMatch(
    /agents\.db is damaged.*Rebuilt 2 colonies/s,
  )
  expect(readdirSync(home).filter((name) => name.endsWith('.damaged'))).toHaveLength(2)

  expect(await world.json('list')).toMatchObject([{ name: 'late', state: 'stopped' }])
  expect(await world.json('checkpoints', 'late')).toHaveLength(1)
  await world.colony('restore', 'first')
  await world.colony('merge', 'late', 'first')
  const merged = ['page.txt', 'more.txt', 'first.txt'].map((file) => readFileSync(join(repo, file)))
  expect(merged.join('')).toBe('work\nmore\nfirst\n')
  expect(await world.api.call('unrecorded', {})).toEqual([])
})

test('a home of the first release, which has no manifests, is rebuilt from its files', async () => {
  await using world = await SavedWorld.start()
  await world.output(['tar', '-xzf', world.pathOf(join(savedHomesDir, '1.tar.gz'))])
  const saved = JSON.parse(readFileSync(join(savedHomesDir, '1.json'), 'utf8'))
  withoutLog(world.layout.database)
  rmSync(world.layout.database)
  expect((await world.try(['list'])).stderr).toContain('colony.db is missing')

  await world.colony('rebuild')
  for (const { id, name, diff, checkpoints } of saved.colonies) {
    expect(await world.show(name)).toMatchObject({ id, repo: world.repo, target: 'main' })
    expect(await world.api.call('diff', { name })).toMatchObject(diff)
    expect(await world.api.call('checkpoints', { name })).toMatchObject(checkpoints)
  }
  expect(await world.json('list', '--removed')).toMatchObject([{ name: 'removed' }])
  await world.colony('merge', 'worked')
  expect(await world.git(world.repo, 'show', 'HEAD:walrus.txt')).toBe('walrus')
})
