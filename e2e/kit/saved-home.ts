import { join } from 'node:path'
import { layoutOf, packageRoot } from '../../daemon/src/shared/system/index.ts'
import { World } from './world.ts'

/** For each format N: `N.tar.gz`, a user's home, and `N.json`, what Colony showed of it. */
export const savedHomesDir = join(packageRoot, 'e2e/fixtures/homes')

/** Homes hold absolute paths, so this world's user always lives at the same one. */
export class SavedWorld extends World {
  static readonly fixedHome = '/home/tester'
  readonly repo = join(SavedWorld.fixedHome, 'code/app')

  static async start(): Promise<SavedWorld> {
    const world = new SavedWorld('user')
    await world.boot()
    const move = 'mount -t tmpfs none /home; mkdir "$1"; mount --bind "$0" "$1"'
    await world.output(['sh', '-ec', move, world.home, this.fixedHome], { asAdmin: true })
    world.env.HOME = this.fixedHome
    return world
  }

  override get layout() {
    return layoutOf(join(this.home, '.colony'))
  }

  /** All of a user's data, as the API shows it while no colony runs. */
  async readEverything() {
    const { api } = this
    const colonies = []
    for (const { id, name, state, createdAt, workspace, agent } of await api.call('list', {})) {
      colonies.push({
        ...{ id, name, state, createdAt, workspace, agent },
        diff: await api.call('diff', { name }),
        checkpoints: await api.call('checkpoints', { name }),
        comments: await api.call('comments', { name }),
        transcript: (await api.request('transcript', { name })).data,
      })
    }
    return {
      colonies,
      removed: (await api.call('garbage', {})).map(({ name, unmerged }) => ({ name, unmerged })),
      broods: await api.call('broods', {}),
      notes: await api.call('notes', {}),
      found: (await api.request('search', { text: 'walrus' })).data,
      users: await api.call('users', {}),
      tokens: await api.call('tokens', {}),
      webhooks: await api.call('webhooks', {}),
    }
  }
}
