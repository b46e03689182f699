import type { Line, Lineage, Targets, Workspace } from '../../contracts/machine/index.ts'
import { isAncestor, type Git } from '../../shared/git/index.ts'
import { shortHash, type Environment } from '../../shared/system/index.ts'
import type { Store } from '../store/index.ts'
import { findAncestry, withoutMissing, withOwnMerges } from './ancestry.ts'
import { reviewLandings } from './landings.ts'
import {
  firstNotes,
  requireNotes,
  withMarks,
  writeNotes,
  type LandingNote,
  type LineNotes,
} from './notes.ts'
import { readTargets } from './targets.ts'

/** A workspace, and what is needed to find its own work. */
export interface LineScope {
  environment: Environment
  store: Store
  workspace: Workspace
  lineage: Lineage | undefined
  /** The branch that Colony made for it. */
  ownBranch: string | undefined
}

/**
 * The one place that decides what a colony's own work is. It is all that `heads` have and others
 * have not: not the target or its upstream, now or when the colony got commits from them, and not
 * a parent colony. A merge of its own counts only for as long as the target has it.
 */
export async function findOwnWork(
  scope: LineScope,
  heads: [string, ...string[]],
  tree: string,
): Promise<Pick<Line, 'fork' | 'base' | 'moves' | 'isUnrelated'>> {
  const { store, workspace } = scope
  const { git } = store
  const [head] = heads
  const stored = await requireNotes(workspace)
  const { last, moves } = stored
  const hasNoCommits =
    heads.length === 1 &&
    // Commits of its own that the target has taken need the long way, which notes that.
    ((stored.marks.includes(head) && last.fork === last.head) ||
      (last.head === head && last.fork === head && last.key === keyOf(heads, stored)))
  if (hasNoCommits && stored.landings.length === 0 && !isRetargeted(scope, stored)) {
    if (last.head !== head || last.fork !== head)
      await writeNotes(store, workspace, { ...stored, last: firstNotes(head, null, []).last })
    return { fork: head, base: head, moves }
  }

  const { notes, targets } = await lookAtTargets(scope, stored)
  const ancestry =
    keyOf(heads, notes) === last.key
      ? last
      : ((await findAncestry(git, heads, notes)) ?? (await findDeeper(scope, heads, notes)))
  if (!ancestry) {
    if (await isAncestor(git, last.fork, head))
      return { fork: last.fork, base: last.base, moves, isUnrelated: true }
    const base = await withoutMissing(git, last.base, tree)
    return { fork: base, base, moves }
  }
  if (ancestry !== last) {
    const landings = [
      ...notes.landings,
      ...(await landedByHand(git, notes, ancestry.fork, targets.tip)),
    ]
    const key = keyOf(heads, { ...notes, landings })
    await writeNotes(store, workspace, { ...notes, landings, last: { ...ancestry, head, key } })
  }
  return { fork: ancestry.fork, base: await withOwnMerges(git, ancestry, tree), moves }
}

/** As `ColonyFiles.takeTargets`. */
export async function takeTargets(scope: LineScope): Promise<Targets> {
  const { notes, targets } = await lookAtTargets(scope, await requireNotes(scope.workspace))
  await writeNotes(scope.store, scope.workspace, notes)
  return targets
}

function keyOf(heads: string[], { marks, parentMarks, landings }: LineNotes): string {
  return shortHash(JSON.stringify([heads, marks, parentMarks, landings]), 32)
}

async function lookAtTargets(scope: LineScope, stored: LineNotes) {
  const { environment, store, workspace, lineage } = scope
  const target = lineage?.target ?? null
  const targets: Targets =
    target === null
      ? { tip: undefined, upstream: undefined }
      : await readTargets(environment, store, workspace.checkout, target)
  const { tip, upstream } = targets
  if (tip === undefined) return { targets, notes: stored }
  // What the old target had, and what was merged there, is work for a new one that lacks it.
  const notes = isRetargeted(scope, stored)
    ? { ...stored, target, marks: [], landings: [] }
    : stored
  const tips = upstream ? [tip, upstream.tip] : [tip]
  const inStore = [...notes.marks, ...(upstream?.isFetched ? [upstream.tip] : [])]
  for (const commit of tips) if (!inStore.includes(commit)) await store.fetch(commit)
  const landings = await reviewLandings(store.git, notes.landings, tip)
  return {
    targets,
    notes: { ...notes, landings, marks: await withMarks(store.git, notes.marks, tips) },
  }
}

const isRetargeted = ({ lineage }: LineScope, { target }: LineNotes) =>
  (lineage?.target ?? target) !== target

/** The user may have fetched more history since the store was cloned from their shallow repository. */
async function findDeeper({ store }: LineScope, heads: string[], notes: LineNotes) {
  if (!(await store.deepen([notes.last.fork, ...notes.marks]))) return undefined
  return findAncestry(store.git, heads, notes)
}

/** The user can take the colony's commits with git alone, and drop them again, as with a merge. */
async function landedByHand(
  git: Git,
  { target, last, landings }: LineNotes,
  fork: string,
  tip: string | undefined,
): Promise<LandingNote[]> {
  if (target === null || tip === undefined || last.fork === last.head || fork === last.fork)
    return []
  if (landings.some(({ to, base, head }) => [to, base, head].includes(fork))) return []
  const wasOwn =
    (await isAncestor(git, fork, last.head)) && (await isAncestor(git, last.fork, fork))
  if (!wasOwn || !(await isAncestor(git, fork, tip))) return []
  return [{ branch: target, from: last.fork, to: fork, base: fork, head: fork, isLost: false }]
}
