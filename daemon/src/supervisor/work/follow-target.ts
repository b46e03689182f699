import { ColonyError } from '#proto'
import type { ColonyFiles, ProjectStore } from '../../contracts/machine/index.ts'
import type { Project } from './checkout/project.ts'
import { findTarget } from './checkout/target.ts'

/** The commit to rebase on, and what people call it. */
export interface Followed {
  name: string
  tip: string
  /** The target's upstream, such as `origin/main`, and whether `tip` has all of it. */
  upstream?: { name: string; isAhead: boolean }
}

/** What a colony has from the target's upstream stays in it, also while the target lacks that. */
export async function followTarget(
  { environment, workspace, store }: Project,
  files: ColonyFiles,
  name: string,
  takesUpstream: boolean,
): Promise<Followed> {
  const { tip } = await findTarget(environment, workspace.checkout, name)
  await store.fetch(tip)
  const { upstream } = await files.takeTargets()
  if (!upstream) return { name, tip }
  const taken =
    takesUpstream || upstream.tip === tip
      ? upstream.tip
      : await store.mergeBase((await files.snapshot()).fork, upstream.tip)
  const joined = taken === undefined ? tip : await joinUpstream(store, name, tip, taken)
  const isAhead = taken !== upstream.tip && !(await store.isAncestor(upstream.tip, joined))
  return {
    name,
    tip: joined,
    upstream: { name: upstream.ref.replace(/^refs\/\w+\//, ''), isAhead },
  }
}

/** A commit that has both the target's `tip` and what is `taken` from its upstream. */
async function joinUpstream(
  store: ProjectStore,
  name: string,
  tip: string,
  taken: string,
): Promise<string> {
  if (taken === tip || (await store.isAncestor(taken, tip))) return tip
  if (await store.isAncestor(tip, taken)) return taken
  const tree = await store.mergeCommits(tip, taken)
  if (tree === undefined) {
    throw new ColonyError('merge_conflict', `${name} conflicts with its upstream.`, {
      hint: `Nothing was changed. Bring them together in your checkout with git pull, then sync again.`,
    })
  }
  // With a fixed date, a second sync finds the same commit and has nothing to do.
  const signature = { date: '@1 +0000' }
  const draft = { tree, parents: [tip, taken], message: `Merge the upstream of ${name}\n` }
  return store.commit({ ...draft, author: signature, committer: signature })
}
