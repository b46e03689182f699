import { existsSync } from 'node:fs'
import { ColonyError } from '#proto'
import { NeededObjects, type PruneScope } from './needed.ts'
import { deleteDrafts, deleteOld, listOwnObjects, measureOwn, writePack } from './packs.ts'
import { dropUnusedJj } from './shared-jj.ts'

/** Less is not worth a walk through the whole history. */
const minBytes = 1024 * 1024
const idleTimeoutMs = 60_000
const draftAgeMs = 3_600_000

/** About how much `prune` would free. */
export function measureUnneeded(scope: PruneScope): Promise<number> {
  const { store } = scope
  return store.inUse.repacking.run(async () => {
    if (!existsSync(store.gitDir)) return 0
    const { looseBytes, packedBytes } = await measureOwn(store)
    if (looseBytes + packedBytes < minBytes) return 0
    const { ids } = await listOwnObjects(store)
    const search = new NeededObjects(scope, ids)
    await search.findMore()
    const question = ['cat-file', '--batch-check=%(objectsize:disk)']
    const sizes = await store.git.text(question, [...search.rest, ''].join('\n'))
    const bytes = sizes.split('\n').reduce((sum, size) => sum + (Number(size) || 0), 0)
    return bytes < minBytes ? 0 : bytes
  })
}

/**
 * Packs what is needed, and then deletes the files that held it and the rest. Colonies keep running.
 * Their operations wait only for a second search, which finds what has come into use meanwhile.
 */
export function prune(scope: PruneScope): Promise<void> {
  const { store } = scope
  return store.inUse.repacking.run(async () => {
    if (!existsSync(store.gitDir)) return
    await deleteDrafts(store, draftAgeMs)
    await dropUnusedJj(store, scope.listWorkspaces())
    const own = await listOwnObjects(store)
    const search = new NeededObjects(scope, own.ids)
    const first = await writePack(store, await search.findMore())
    const timeout = AbortSignal.timeout(idleTimeoutMs)
    await store.inUse
      .alone(timeout, async () => {
        await deleteOld(store, own, [first, await writePack(store, await search.findMore())])
      })
      .catch((error: unknown) => {
        if ((error as Error).name !== 'AbortError') throw error
        throw new ColonyError('timeout', 'Its colonies kept it busy.', { hint: 'Try again later.' })
      })
  })
}
