import type { SyncConflict } from '#proto'
import { rebaseTree, treeOf, type Store } from '../../../machine/store/index.ts'
import type { Git } from '../../../shared/git/index.ts'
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

interface Source {
  name: string
  commit: string
  hasSucceeded: boolean
}

/**
 * Merges the files of the tasks that `task` needs. One that failed or conflicts could never land by
 * itself, so it stays out of the base and becomes part of this task's own diff.
 */
export async function combineNeeds(store: Store, brood: Brood, task: TaskRun): Promise<Combined> {
  // With a fixed date, doing it again after a crash gives the same commits.
  const date = `@${Math.floor(Date.parse(brood.record.createdAt) / 1000)} +0000`
  const git = store.git.with({ GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date })
  const [inBase, aside]: [Source[], Source[]] = [[], []]
  let base: string | undefined
  for (const source of sourcesOf(brood, task)) {
    const merged = source.hasSucceeded && (base ? await tryMerge(git, base, source) : source.commit)
    ;(merged ? inBase : aside).push(source)
    if (merged) base = merged
  }
  base ??= brood.record.origin.commit

  let commit = base
  const conflicts: SyncConflict[] = []
  for (const source of aside) {
    const snapshot = {
      base: await git.text(['merge-base', commit, source.commit]),
      tree: source.commit,
    }
    const rebased = await rebaseTree(git, snapshot, commit, {
      target: mergedLabel,
      colony: source.name,
    })
    conflicts.push(...rebased.conflicts)
    commit = await join(git, rebased.tree, commit, source)
  }
  const plans = brood.run.tasks.map(({ plan }) => plan)
  const closure = (sources: Source[]) =>
    withAncestors(
      plans,
      sources.map(({ name }) => name),
    )
  const carried = [...closure(aside).difference(closure(inBase))]
  const tree = commit === base ? undefined : await treeOf(git, commit)
  return { base, tree, start: { commit, carried }, conflicts }
}

/** A task that left no files stands for those that it needed. */
function sourcesOf(brood: Brood, task: TaskRun): Source[] {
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

async function tryMerge(git: Git, base: string, source: Source): Promise<string | undefined> {
  const tree = await git.ask(['merge-tree', '--write-tree', '--no-messages', base, source.commit])
  return tree ? join(git, tree, base, source) : undefined
}

function join(git: Git, tree: string, first: string, { commit, name }: Source): Promise<string> {
  return git.text(['commit-tree', '-p', first, '-p', commit, tree], `Merge the task ${name}`)
}
