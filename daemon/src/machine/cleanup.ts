import { existsSync, renameSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { execa } from 'execa'
import type { Cleanup } from '../contracts/machine/index.ts'
import { unlessMissing } from '../shared/git/index.ts'
import { layoutOf, removeTree, type Environment } from '../shared/system/index.ts'
import type { DependencySets } from './dependencies/index.ts'
import { colonyDirs } from './mounts/index.ts'
import { placesOf } from './store/index.ts'
import type { Workspaces } from './workspaces/index.ts'

interface CleanupPorts {
  environment: Environment
  workspaces: Workspaces
  dependencies: DependencySets
}

export function cleanupOf({ environment, workspaces, dependencies }: CleanupPorts): Cleanup {
  const { storesDir } = layoutOf(environment.home)
  return {
    async listStores() {
      const names = (await unlessMissing(readdir(storesDir))) ?? []
      return names.map((name) => ({ name, store: join(storesDir, name) }))
    },
    listUnusedDependencies: () =>
      Promise.try(() =>
        dependencies.unused().map(({ dir, summary }) => ({
          id: basename(dir),
          name: `${summary.project} (${summary.kind})`,
        })),
      ),
    measureBytes(what) {
      if ('store' in what) return measure(['git', 'jj'].map((part) => join(what.store, part)))
      if ('dependencies' in what)
        return measure([dependencies.find(what.dependencies)?.dir ?? []].flat())
      return measure([placesOf(what.removed).dir, colonyDirs(environment, what.removed.id).root])
    },
    async dropStore(store) {
      if (!existsSync(store)) return false
      // Before the first pause, so that a spawn finds either all of the store or none.
      const doomed = `${store}.${Date.now()}.dropped`
      renameSync(store, doomed)
      workspaces.forgetStore(store)
      await removeTree(doomed)
      return true
    },
    dropDependencies: async (id) => (await dependencies.find(id)?.drop()) ?? false,
  }
}

async function measure(paths: string[]): Promise<number> {
  if (paths.length === 0) return 0
  // du fails over what it cannot read, and still counts the rest.
  const { stdout } = await execa('du', ['-sck', '--', ...paths], { reject: false })
  return (parseInt(stdout.slice(stdout.lastIndexOf('\n') + 1)) || 0) * 1024
}
