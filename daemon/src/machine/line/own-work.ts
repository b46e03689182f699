import type {
  FirstChanges,
  Line,
  Lineage,
  Targets,
  Workspace,
} from '../../contracts/machine/index.ts'
import { isAncestor } from '../../shared/git/index.ts'
import { shortHash, type Environment } from '../../shared/system/index.ts'
import { placesOf, type Store } from '../store/index.ts'
import { findAncestry, withoutMissing, withOwnMerges } from './ancestry.ts'
import { reviewLandings } from './landings.ts'
import {
  firstNotes,
  readNotes,
  withMarks,
  writeNotes,
  type LandingNote,
  type LineNotes,
} from './notes.ts'
import { readTargets, readTip } from './targets.ts'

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
): Promise<Pick<Line, 'fork' | 'base' | 'moves'>> {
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
  if (hasNoCommits && stored.landings.length === 0) {
    if (last.head !== head || last.fork !== head)
      await writeNotes(store, workspace, { ...stored, last: firstNotes(head, []).last })
    return { fork: head, base: head, moves }
  }

  const { notes } = await lookAtTargets(scope, stored)
  const ancestry = keyOf(heads, notes) === last.key ? last : await findAncestry(git, heads, notes)
  if (!ancestry) {
    const base = await withoutMissing(git, last.base, tree)
    return { fork: base, base, moves }
  }
  if (ancestry !== last) {
    const landings = [...notes.landings, ...(await landedByHand(scope, notes, ancestry.fork))]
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

/** Writes a new workspace's notes. What its commit has beyond the target is its own work. */
export async function startLine(
  { environment, store, workspace }: Pick<LineScope, 'environment' | 'store' | 'workspace'>,
  commit: string,
  { target, startsOn }: Pick<FirstChanges, 'startsOn'> & { target: string | null },
): Promise<void> {
  const tip = target === null ? undefined : await readTip(environment, workspace.checkout, target)
  if (tip !== undefined && tip !== commit) await store.fetch(tip)
  const isGiven = startsOn === 'tasks' || (tip === undefined && startsOn === undefined)
  const marks = [...new Set([...(tip ? [tip] : []), ...(isGiven ? [commit] : [])])]
  const parentMarks = startsOn === 'parent' ? [commit] : []
  await writeNotes(store, workspace, { ...firstNotes(commit, marks), parentMarks })
}

export async function requireNotes(workspace: Workspace): Promise<LineNotes> {
  const notes = await readNotes(workspace)
  if (!notes) throw new Error(`${placesOf(workspace).line} is missing.`)
  return notes
}

async function lookAtTargets(
  { environment, store, workspace, lineage }: LineScope,
  notes: LineNotes,
) {
  const target = lineage?.target ?? null
  const targets: Targets =
    target === null
      ? { tip: undefined, upstream: undefined }
      : await readTargets(environment, store, workspace.checkout, target)
  const tips = [targets.tip, targets.upstream?.tip].filter((tip) => tip !== undefined)
  const inStore = [...notes.marks, ...(targets.upstream?.isFetched ? [targets.upstream.tip] : [])]
  for (const tip of tips) if (!inStore.includes(tip)) await store.fetch(tip)

  let { landings } = notes
  for (const branch of new Set(landings.map(({ branch }) => branch))) {
    const tip =
      branch === target ? targets.tip : await readTip(environment, workspace.checkout, branch)
    if (tip === undefined) continue
    if (branch !== target) await store.fetch(tip)
    landings = await reviewLandings(store.git, landings, branch, tip)
  }
  return {
    targets,
    notes: { ...notes, landings, marks: await withMarks(store.git, notes.marks, tips) },
  }
}

/** The user can take the colony's commits with git alone, and drop them again, as with a merge. */
async function landedByHand(
  { store: { git }, lineage }: LineScope,
  { last, landings, parentMarks }: LineNotes,
  fork: string,
): Promise<LandingNote[]> {
  const branch = lineage?.target
  if (!branch || last.fork === last.head || fork === last.fork) return []
  const isNoted =
    parentMarks.includes(fork) ||
    landings.some(({ to, base, head }) => [to, base, head].includes(fork))
  if (
    isNoted ||
    !(await isAncestor(git, fork, last.head)) ||
    !(await isAncestor(git, last.fork, fork))
  )
    return []
  return [{ branch, from: last.fork, to: fork, base: fork, head: fork, isLost: false }]
}

function keyOf(heads: string[], { marks, parentMarks, landings }: LineNotes): string {
  return shortHash(JSON.stringify([heads, marks, parentMarks, landings]), 32)
}

/** Gives a fork what its parent knows of whose work is whose. */
export async function inheritLine(
  { store, workspace }: LineScope,
  parent: Workspace,
): Promise<void> {
  await writeNotes(store, workspace, { ...(await requireNotes(parent)), moves: 0 })
}
