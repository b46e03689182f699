import { existsSync } from 'node:fs'
import { mkdir, rename } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { Change, Move } from '../../contracts/machine/index.ts'
import { allFinished, bytePath, readablePath, remove } from '../../shared/git/index.ts'
import { moveHead, readHead, type LineScope } from '../line/index.ts'
import { listChanges, placesOf, submoduleOf, treeOf } from '../store/index.ts'
import { takeSnapshot } from './snapshot.ts'
import { isOfSubmodule, writeFiles } from './write-files.ts'

/**
 * Has each submodule follow its pointer, and warns of those that cannot. One that stayed behind
 * would take the pointer back at the next `git add`.
 */
export async function moveSubmodules(
  scope: LineScope,
  changes: Change[],
  move: Pick<Move, 'reason' | 'labels'>,
): Promise<string[]> {
  const warnings = []
  for (const { path, before, after } of changes.filter(isOfSubmodule)) {
    const name = readablePath(path)
    const [from, to] = [before, after].map((entry) => /^160000 (\w+)$/.exec(entry ?? '')?.[1])
    const workspace = submoduleOf(scope.workspace, name)
    const inner = { ...scope, workspace, ownBranch: undefined }
    const nested = from && to ? await follow(inner, from, to, move) : undefined
    warnings.push(...(nested ?? [`The files of the submodule ${name} stay as they were.`]))
  }
  return warnings
}

/** Gives nothing if the submodule is not there, has work of its own, or the user lacks the commit. */
async function follow(
  scope: LineScope,
  from: string,
  to: string,
  move: Pick<Move, 'reason' | 'labels'>,
): Promise<string[] | undefined> {
  const { store, workspace } = scope
  const { dir, replaced } = placesOf(workspace)
  if (!existsSync(dir) || readHead(workspace.path)?.commit !== from) return undefined
  const hasBoth = await allFinished(
    [from, to].map((commit) => store.fetchSubmodule(workspace, commit)),
  ).then(
    () => true,
    () => false,
  )
  if (!hasBoth) return undefined
  await store.setBase(workspace, from)
  const [present, wanted] = [await treeOf(store.git, from), await treeOf(store.git, to)]
  if ((await takeSnapshot(store, workspace)).tree !== present) return undefined

  const { edited, warnings } = await writeFiles(store, workspace, present, wanted)
  // A submodule has no checkpoints, so a file that was saved meanwhile goes straight back.
  for (const { path } of await listChanges(store.git, present, edited)) {
    await mkdir(bytePath(workspace.path, dirname(path)), { recursive: true })
    await rename(bytePath(replaced, path), bytePath(workspace.path, path))
  }
  await remove(replaced)
  const { reason, labels } = move
  await moveHead(scope, {
    reason,
    labels,
    from: { head: from, tree: present },
    to: { head: to, branch: null, tree: wanted },
  })
  return [
    ...warnings,
    ...(await moveSubmodules(scope, await listChanges(store.git, present, wanted), move)),
  ]
}
