import { existsSync, renameSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { execa } from 'execa'
import type { Cleanup, MachineRecords } from '../contracts/machine/index.ts'
import { unlessMissing } from '../shared/git/index.ts'
import { layoutOf, removeTree, type Environment } from '../shared/system/index.ts'
import type { DependencySets } from './dependencies/index.ts'
import { colonyDirs } from './mounts/index.ts'
import { measureUnneeded, prune, type PruneScope } from './pruning/index.ts'
import { placesOf, workspaceIdsIn } from './store/index.ts'
import type { Workspaces } from './workspaces/index.ts'

interface CleanupPorts {
  environment: Environment
  workspaces: Workspaces
  dependencies: DependencySets
  spares: Pick<MachineRecords['spares'], 'list'>
}

/** Whatever else is among the stores, the user has put there. */
const storeName = /-[0-9a-f]{12}(\.\d+\.dropped)*$/

export function cleanupOf({
  environment,
  workspaces,
  dependencies,
  spares,
}: CleanupPorts): Cleanup {
  const { storesDir } = layoutOf(environment.home)
  const scopeOf = (store: string, named: string[]): PruneScope => {
    const locate = (id: string) => ({ ...workspaces.locate(id, ''), store })
    return {
      store: workspaces.storeAt(store),
      named,
      listWorkspaces: () => workspacesIn(store).map(locate),
    }
  }
  return {
    async listStores() {
      const names = (await unlessMissing(readdir(storesDir))) ?? []
      const spareIds = spares.list().map(({ id }) => id)
      return names
        .filter((name) => storeName.test(name))
        .map((name) => {
          const store = join(storesDir, name)
          return { name, store, ids: workspacesIn(store).filter((id) => !spareIds.includes(id)) }
        })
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
      if (!existsSync(store) || workspacesIn(store).length > 0) return false
      // Before the first pause, so that a spawn finds either all of the store or none.
      const doomed = `${store}.${Date.now()}.dropped`
      renameSync(store, doomed)
      workspaces.forgetStore(store)
      await removeTree(doomed)
      return true
    },
    measureUnneeded: (store, named) => measureUnneeded(scopeOf(store, named)),
    prune: (store, named) => prune(scopeOf(store, named)),
    dropDependencies: async (id) => (await dependencies.find(id)?.drop()) ?? false,
  }
}

const workspacesIn = (store: string) => (store.endsWith('.dropped') ? [] : workspaceIdsIn(store))

async function measure(paths: string[]): Promise<number> {
  if (paths.length === 0) return 0
  // du fails over what it cannot read, and still counts the rest.
  const { stdout } = await execa('du', ['-sck', '--', ...paths], { reject: false })
  return (parseInt(stdout.slice(stdout.lastIndexOf('\n') + 1)) || 0) * 1024
}
