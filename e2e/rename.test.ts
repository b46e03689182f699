import { expect, test } from 'vitest'
import { browse } from './kit/network.ts'
import { appFiles, startWorld } from './kit/world.ts'

test('a colony takes all that carries its name along, and comes back from rm by id', async () => {
  await using world = await startWorld()
  await using model = await world.withClaude()
  const repo = await world.repository(appFiles())
  const first = await world.spawn('first', repo)
  await world.spawn('other', repo)
  for (const name of ['first', 'other']) await world.sh(name, 'echo $COLONY_NAME > page.txt')
  await world.api.call('share', { name: 'first' })
  model.on('walrus', [{ shell: 'touch asked' }, { text: 'Done.' }])
  await world.colony('prompt', 'first', 'Find the walrus')
  const request = await world.requestOf('first')
  await world.api.call('conflicts', {})

  expect((await world.try(['rename', 'first', 'other'])).stderr).toContain('already exists')
  expect((await world.try(['rename', 'first', 'a_b'])).stderr).toContain('alphanumeric')
  const renamed = await world.json('rename', 'first', 'Second')
  expect(renamed).toMatchObject({ id: first.id, name: 'second', state: 'running' })
  expect((await browse(renamed.services[0].url)).body).toBe('first\n')
  expect((await browse(first.services[0].url)).body).not.toBe('first\n')
  const names = 'hostname; echo $COLONY_NAME; git branch --show-current; curl -s $COLONY_URL_WEB'
  expect((await world.sh('second', names)).stdout).toBe('second\nsecond\ncolony/second\nfirst')
  expect(await world.json('inbox')).toMatchObject([{ id: request.id, colony: 'second' }])
  expect(await world.api.call('shares', {})).toMatchObject([{ colony: 'second' }])
  await expect.poll(() => world.show('other')).toMatchObject({ conflicts: [{ colony: 'second' }] })
  await world.colony('approve', request.id)
  await world.colony('wait', 'second', '--for', 'idle')
  const found = (await world.api.request('search', { text: 'walrus' })).data
  expect(found).toMatchObject([{ colony: 'second' }])

  await world.colony('stop', 'second')
  await world.colony('rename', 'second', 'third')
  await world.colony('rm', 'third')
  await world.colony('rename', 'other', 'third')
  expect((await world.try(['restore', 'third'])).stderr).toContain(`${first.id} --as third-2`)
  await world.colony('rm', 'third')
  expect(await world.colony('list', '--removed')).toMatch(RegExp(`${first.id} +third +app`))
  expect(await world.json('restore', first.id, '--as', 'back')).toMatchObject({ name: 'back' })
  expect((await world.sh('back', names)).stdout).toBe('back\nback\ncolony/back\nfirst')
  await world.colony('restore', 'third')
  expect((await world.sh('third', 'cat page.txt')).stdout).toBe('other')
  expect(await world.json('list', '--removed')).toEqual([])
})
