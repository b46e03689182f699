import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { expect, test } from 'vitest'
import { browse } from './kit/network.ts'
import { savedHomesDir, SavedWorld } from './kit/saved-home.ts'

const formats = globSync('*.json', { cwd: savedHomesDir }).map((name) => parseInt(name))

async function unpack(format) {
  const world = await SavedWorld.start()
  await world.output(['tar', '-xzf', world.pathOf(join(savedHomesDir, `${format}.tar.gz`))])
  return world
}

test.for(formats)('a home of format %i opens whole, and work goes on in it', async (format) => {
  await using world = await unpack(format)
  await world.colony('up')
  const shown = JSON.parse(readFileSync(join(savedHomesDir, `${format}.json`), 'utf8'))
  expect(await world.readEverything()).toMatchObject(shown)

  await world.colony('restore', 'removed')
  const { stdout } = await world.sh('removed', 'git stash pop -q; cat page.txt new.txt a.local')
  expect(stdout).toBe('stashed\nnew\nown')
  expect((await world.sh('removed', 'jj diff --summary')).stdout).toBe('A new.txt\nM page.txt')
  const { services } = await world.api.call('start', { name: 'worked' })
  expect((await browse(services[0].url)).body).toBe('original\n')
  await world.colony('merge', 'worked')
  expect(await world.git(world.repo, 'show', 'HEAD:walrus.txt')).toBe('walrus')
})

test.for(['database', 'agentDatabase'])(
  'a home with a newer %s is refused, and left as it is',
  async (which) => {
    await using world = await unpack(Math.max(...formats))
    const path = world.layout[which]
    {
      using database = new DatabaseSync(path)
      database.exec('PRAGMA user_version = 9999')
    }
    const before = readFileSync(path)
    const { exitCode, stderr } = await world.try(['list'])
    expect(exitCode).toBe(1)
    expect(stderr).toMatch(
      /^Error: \S+ was written by a newer release of Colony.\nHint: Upgrade Colony/,
    )
    expect(readFileSync(path).equals(before)).toBe(true)
    await expect.poll(() => world.processes()).toEqual(new Map())
  },
)
