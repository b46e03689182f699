import type { SyncConflict } from '#proto'
import type { ProjectStore } from '../../../contracts/machine/index.ts'
import type { Brood } from '../brood.ts'
import { withAncestors } from '../rules/graph.ts'
import { chosenOf, type Start, type TaskRun } from '../rules/state.ts'

/** What conflict markers call the side that has been merged so far. */
export const mergedLabel = 'earlier tasks'

export interface Combined {
  /** The colony's base: what will be on the target branch before this task lands. */
  base: string
  /** Its files, where they are not those of the base. */
  tree?: string
  start: Start
  conflicts: SyncConflict[]
}

interface Need {
  name: string
  commit: string
  hasSucceeded: boolean
}

/**
 * Merges the files of the tasks that `task` needs. One that failed or conflicts could never land by
 * itself, so it stays out of the base and becomes part of this task's own diff.
 */
export async function combineNeeds(
  store: ProjectStore,
  brood: Brood,
  task: TaskRun,
): Promise<Combined> {
  // With a fixed date, doing it again after a crash gives the same commits.
  const date = `@${Math.floor(Date.parse(brood.record.createdAt) / 1000)} +0000`
  const join = (tree: string, first: string, { commit, name }: Need) =>
    store.commit({
      tree,
      parents: [first, commit],
      message: `Merge the task ${name}`,
      author: { date },
      committer: { date },
    })
  const tryMerge = async (base: string, source: Need) => {
    const tree = await store.mergeCommits(base, source.commit)
    return tree && join(tree, base, source)
  }
  const [inBase, aside]: [Need[], Need[]] = [[], []]
  let base: string | undefined
  for (const source of needsOf(brood, task)) {
    const merged = source.hasSucceeded && (base ? await tryMerge(base, source) : source.commit)
    ;(merged ? inBase : aside).push(source)
    if (merged) base = merged
  }
  base ??= brood.record.origin.commit

  let commit = base
  const conflicts: SyncConflict[] = []
  for (const source of aside) {
    const snapshot = {
      base: (await store.mergeBase(commit, source.commit)) ?? brood.record.origin.commit,
      tree: source.commit,
    }
    const rebased = await store.rebaseTree(snapshot, commit, {
      target: mergedLabel,
      colony: source.name,
    })
    conflicts.push(...rebased.conflicts)
    commit = await join(rebased.tree, commit, source)
  }
  const plans = brood.run.tasks.map(({ plan }) => plan)
  const closure = (sources: Need[]) =>
    withAncestors(
      plans,
      sources.map(({ name }) => name),
    )
  const carried = [...closure(aside).difference(closure(inBase))]
  const tree = commit === base ? undefined : await store.treeOf(commit)
  return { base, tree, start: { commit, carried }, conflicts }
}

/** A task that left no files stands for those that it needed. */
function needsOf(brood: Brood, task: TaskRun): Need[] {
  const names = new Set(task.plan.needs)
  const sources = []
  for (const name of names) {
    const need = brood.task(name)
    const commit = chosenOf(need)?.commit
    if (commit) sources.push({ name, commit, hasSucceeded: need.state === 'succeeded' })
    if (!commit || need.state !== 'succeeded') for (const next of need.plan.needs) names.add(next)
  }
  return sources
}
