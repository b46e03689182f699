import { ColonyError } from '#proto'
import type { Line } from '../../contracts/machine/index.ts'
import {
  awaitIdleGit,
  findOwnWork,
  importCommit,
  ownBranchOf,
  readHead,
  readMergeHeads,
  readOperation,
  readRef,
  readUnfinished,
  requireNotes,
  withoutMissing,
  withOwnObjects,
  type LineScope,
} from '../line/index.ts'
import { treeOf, withoutOwnFiles } from '../store/index.ts'
import { takeSnapshot } from './snapshot.ts'

const maxAttempts = 3

/** As `ColonyFiles.snapshot`. */
export async function look(scope: LineScope): Promise<Line> {
  const { store, workspace } = scope
  const root = workspace.path
  for (let attempt = 1; ; attempt++) {
    await awaitIdleGit(root)
    const found = readHead(root)
    const known = await store.baseOf(workspace)
    const head = found?.commit ?? known
    const merging = readMergeHeads(root)
    for (const commit of [head, ...merging]) await importCommit(store, root, commit, known)
    if (head !== known) await store.setBase(workspace, head)
    const { tree } = await takeSnapshot(store, workspace)
    // The files of one commit must not be taken for edits to another.
    await awaitIdleGit(root)
    if (readHead(root)?.commit !== found?.commit) {
      if (attempt < maxAttempts) continue
      throw new ColonyError('wrong_state', "The colony's git keeps moving to other commits.", {
        hint: 'Nothing was changed. Try again when that has ended.',
      })
    }

    const operation = readOperation(root)
    const own = await findOwnWork(scope, [head, ...merging], tree)
    const base = found && !found.commit ? await withoutMissing(store.git, own.base, tree) : own.base
    return {
      ...{ ...own, base, head, branch: found?.branch ?? null, unfinished: readUnfinished(root) },
      ...(operation && { operation }),
      tree: head === base ? tree : await withoutOwnFiles(store.git, workspace, base, tree),
    }
  }
}

/** An empty diff is easily taken for lost work when HEAD has only left the branch that has it. */
export async function warnOfLeftBranch(
  scope: LineScope,
  { head, branch, base, tree }: Line,
): Promise<string[]> {
  const { store, workspace } = scope
  const own = ownBranchOf(scope)
  if (own === undefined || own === branch || tree !== (await treeOf(store.git, base))) return []
  const { marks, parentMarks, landings } = await requireNotes(workspace)
  const known = [
    head,
    ...marks,
    ...parentMarks,
    ...landings.flatMap(({ base, head }) => [base, head]),
  ]
  const tip = readRef(workspace.path, `refs/heads/${own}`) ?? head
  const left = await withOwnObjects(store.git, workspace.path).ask([
    'rev-list',
    '-1',
    tip,
    '--not',
    ...known,
  ])
  return left
    ? [`HEAD has left ${own}, so the commits there are left out. To go back: git switch ${own}`]
    : []
}
