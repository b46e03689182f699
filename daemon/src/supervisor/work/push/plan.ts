import type { ProjectStore, Snapshot } from '../../../contracts/machine/index.ts'
import { userGitOf, type Project } from '../checkout/project.ts'
import { findTarget } from '../checkout/target.ts'
import { branchInUse, conflictsWithBranch, needsSync } from './refusals.ts'

export interface PushRequest {
  colony: string
  target: string | null
  snapshot: Snapshot
  branch: string
  /** The work that this branch last received from the colony. */
  last: Snapshot | undefined
  /** Whether the colony may add to a branch that it did not make. */
  mayJoin: boolean
}

export interface Plan {
  tree: string
  parents: string[]
}

/** The next commit of a branch that is at `tip`, or undefined if there is nothing to add. */
export async function planCommit(
  store: ProjectStore,
  { colony, branch, last, mayJoin }: PushRequest,
  work: Snapshot,
  tip: string | undefined,
): Promise<Plan | undefined> {
  const parent = tip ?? work.base
  const parentTree = await store.treeOf(parent)
  if (tip === undefined) {
    return work.tree === parentTree ? undefined : { tree: work.tree, parents: [parent] }
  }
  // The same files are the colony's own first push, cut off before it was noted.
  if (!last && !mayJoin && work.tree !== parentTree) throw branchInUse(colony, branch)

  // Only what changed since the last push counts, so what others did to that work stands.
  const shared = last
    ? await store.commit({ tree: last.tree, parents: [], message: '' })
    : ((await store.mergeBase(tip, work.base)) ?? work.base)
  const { tree, conflicts } = await store.mergeTrees(shared, parentTree, work.tree)
  if (conflicts.length > 0) throw conflictsWithBranch(colony, branch, conflicts)
  // After a sync the new base is a parent too, or a pull request would show the target's changes.
  if (!(await store.isAncestor(work.base, tip))) return { tree, parents: [tip, work.base] }
  return tree === parentTree ? undefined : { tree, parents: [tip] }
}

/** The colony's work on a base that can be published. Nearly always that is its own. */
export async function chooseBase(
  project: Project,
  { colony, target, snapshot, last }: PushRequest,
): Promise<Snapshot> {
  const { environment, workspace, store } = project
  const rebaseOn = async (base: string) => {
    const { tree, conflicts } = await store.mergeTrees(snapshot.base, base, snapshot.tree)
    if (conflicts.length > 0) throw needsSync(colony, conflicts)
    return { base, tree }
  }
  // A merge can leave a base that is Colony's own bookkeeping, and no part of the user's history.
  const known = await userGitOf(project).ask(['cat-file', '-e', snapshot.base])
  if (known === undefined && target !== null) {
    const { tip } = await findTarget(environment, workspace.checkout, target)
    await store.fetch(tip)
    return rebaseOn(tip)
  }
  // A rewind past a sync must not take the target's changes off the branch.
  const isBehind =
    last && last.base !== snapshot.base && (await store.isAncestor(snapshot.base, last.base))
  return isBehind ? rebaseOn(last.base) : { base: snapshot.base, tree: snapshot.tree }
}
