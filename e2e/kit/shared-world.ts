import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach } from 'vitest'
import { removeTree } from '../../daemon/src/shared/system/index.ts'
import { Machine, type User } from './machine.ts'
import { World } from './world.ts'

/**
 * One world for the tests of a file or a `describe`, which spares each the start of a daemon. A test
 * finds no colony and no repository of an earlier one. Ports and the environment are not put back.
 */
export function shareWorld(user: User = 'user'): () => World {
  let world: World
  beforeAll(() => (world = new World(user)).boot())
  beforeEach(async () => {
    world.complainOnFailure()
    if (await world.isUp()) await clear(world)
  })
  afterAll(() => Machine.prototype[Symbol.asyncDispose].call(world))
  return () => world
}

async function clear({ api, home }: World): Promise<void> {
  for (const { name } of await api.call('list', {})) await api.call('remove', { name })
  await api.call('gc', { ids: (await api.call('garbage', {})).map(({ id }) => id) })
  await removeTree(join(home, 'code'))
}
