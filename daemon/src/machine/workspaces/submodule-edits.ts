import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import type { Workspace } from '../../contracts/machine/index.ts'
import { entryKind, readablePath, readIfPresent } from '../../shared/git/index.ts'
import { placesOf, submoduleOf, type Store } from '../store/index.ts'
import { takeSnapshot } from './snapshot.ts'

/**
 * The files inside submodules that differ from the commits that `tree` points at. No commit of the
 * project can hold those edits.
 */
export async function listSubmoduleEdits(
  store: Store,
  workspace: Workspace,
  tree: string,
): Promise<string[]> {
  const paths = (await readIfPresent(placesOf(workspace).submodulePaths))?.toString()
  const edits = []
  for (const path of paths?.split('\0') ?? []) {
    const kind = await entryKind(workspace.path, Buffer.from(path).toString('latin1'))
    const entry = await store.git.text(['--literal-pathspecs', 'ls-tree', tree, '--', path])
    const pointer = /^160000 commit (\w+)/.exec(entry)?.[1]
    if (kind !== 'folder' || pointer === undefined) continue

    const submodule = submoduleOf(workspace, path)
    if (!existsSync(placesOf(submodule).dir)) {
      // The store has nothing to compare it with, so whatever is in it may be work.
      if ((await readdir(submodule.path)).length > 0) edits.push(`${path}/`)
      continue
    }
    if (pointer !== (await store.baseOf(submodule))) await follow(store, submodule, pointer)
    const now = await takeSnapshot(store, submodule)
    const files = await store.git.records([
      'diff-tree',
      '-r',
      '-z',
      '--name-only',
      now.base,
      now.tree,
    ])
    const nested = await listSubmoduleEdits(store, submodule, now.tree)
    edits.push(...[...files.map(readablePath), ...nested].map((file) => `${path}/${file}`))
  }
  return edits
}

/** A commit that the user's submodule lacks exists in the colony alone, so it counts as edits. */
function follow(store: Store, submodule: Workspace, commit: string): Promise<void> {
  return store.fetchSubmodule(submodule, commit).then(
    () => store.setBase(submodule, commit),
    () => undefined,
  )
}
