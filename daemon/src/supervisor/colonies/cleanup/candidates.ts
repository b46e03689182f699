import { existsSync, readdirSync, renameSync } from 'node:fs'
import { basename, join } from 'node:path'
import { colonyDirs } from '../../../machine/mounts/index.ts'
import type { Pools } from '../../../machine/pool/index.ts'
import type { Workspace } from '../../../machine/store/index.ts'
import { removeTree } from '../../../shared/system/index.ts'
import type { Context } from '../context.ts'
import type { Candidate } from './garbage.ts'

/** Colonies come before stores, which are free to go once their last colony has. */
export async function findCandidates(context: Context, pools: Pools): Promise<Candidate[]> {
  return [
    ...(await removedColonies(context)),
    ...storesWithoutColonies(context, pools),
    ...unusedDependencySets(context),
  ]
}

function removedColonies({ store, workspaces, layout, agents }: Context): Promise<Candidate[]> {
  const rows = store
    .sql(
      `SELECT id, name, record -> 'workspace' AS workspace FROM colonies
       WHERE removed_at IS NOT NULL ORDER BY removed_at`,
    )
    .all() as { id: string; name: string; workspace: string }[]
  return Promise.all(
    rows.map(async ({ id, name, ...row }): Promise<Candidate> => {
      const workspace = JSON.parse(row.workspace) as Workspace
      const { path, unmerged } = await workspaces.describeRetired(workspace)
      const { root } = colonyDirs(layout, id)
      const drop = async () => {
        // From here on it cannot be restored, and a gc that is cut short is finished by the next.
        const mark = `UPDATE colonies SET record = json_set(record, '$.isDropped', json('true'))
                      WHERE id = ? AND removed_at IS NOT NULL`
        if (store.sql(mark).run(id).changes === 0) return false
        await Promise.all([
          workspaces.drop(workspace),
          removeTree(root),
          agents.dropConversation(id),
        ])
        store.sql('DELETE FROM colonies WHERE id = ?').run(id)
        return true
      }
      return { id, kind: 'colony', name, unmerged, paths: [path, root], drop }
    }),
  )
}

function storesWithoutColonies({ store, workspaces, layout }: Context, pools: Pools): Candidate[] {
  const users = (path: string) =>
    store.sql(`SELECT removed_at FROM colonies WHERE record ->> '$.workspace.store' = ?`).all(path)
  return (existsSync(layout.storesDir) ? readdirSync(layout.storesDir) : []).flatMap((name) => {
    const path = join(layout.storesDir, name)
    if (users(path).some((colony) => colony.removed_at === null)) return []
    const drop = async () => {
      if (users(path).length === 0) await pools.drain(path)
      if (users(path).length > 0 || !existsSync(path)) return false
      // With no pause since the check, so that a spawn finds either all of the store or none.
      const doomed = `${path}.${Date.now()}.dropped`
      renameSync(path, doomed)
      workspaces.forgetStore(path)
      await removeTree(doomed)
      return true
    }
    const paths = ['git', 'jj'].map((part) => join(path, part))
    return { id: name, kind: 'store', name, unmerged: null, paths, drop }
  })
}

function unusedDependencySets({ dependencies }: Context): Candidate[] {
  return dependencies.unused().map((set) => ({
    id: basename(set.dir),
    kind: 'dependencies',
    name: `${set.summary.project} (${set.summary.kind})`,
    unmerged: null,
    paths: [set.dir],
    drop: () => set.drop(),
  }))
}
