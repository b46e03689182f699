import type { Change, SavedState, Workspace } from '../../contracts/machine/index.ts'
import type { LandingNote } from '../line/index.ts'
import { listChanges, type Store } from '../store/index.ts'
import { findCheckpoint, listCheckpoints } from '../workspaces/index.ts'
import type { UserHistory } from './user-history.ts'

/** What a colony's checkpoints and merges say. */
export interface Past {
  /** The ids of those that hold work which is nowhere else. */
  checkpoints: string[]
  /** The branches that have lost one of its merges. */
  lostMerges: string[]
  /** The commits that HEAD was on when work was merged, and at the syncs that led there. */
  mergedHeads: string[]
  /** Those at the syncs that led to the present work. */
  replacedHeads: string[]
}

type Step = SavedState & { id: string; label: string; createdAt: string; changes: Change[] }

/** Colony takes these as work goes on, so the next state replaces each. */
const passing = /^(after: |before (the first turn|sync with |merge into |unmerge from ))/
const handover = /^before (sync with|merge into) /
const rescue = /^(before finishing a change|edits that were made while)/

/**
 * A checkpoint holds no work of its own if the user has its changes, or if it is a step on the way
 * to a state that was merged or to the present one. What a rewind has left is on no such way.
 */
export async function reviewCheckpoints(
  store: Store,
  workspace: Workspace,
  history: UserHistory,
  presentPaths: string[],
): Promise<Past> {
  const steps = await readSteps(store, workspace)
  const { standing, lost } = await reviewLandings(history, steps)
  const past: Past = {
    ...{ checkpoints: [], replacedHeads: [] },
    lostMerges: [...new Set(lost.map(({ branch }) => branch))],
    mergedHeads: standing.map(({ head }) => head),
  }
  const accounted = new Set<Step>()
  const accountFor = (end: number, heads: string[]) => {
    const later = new Set(steps[end]?.changes.map(({ path }) => path) ?? presentPaths)
    for (const step of stepsBefore(end, steps)) {
      // One that a person took counts, unless later work has changed the same files.
      const isOvertaken =
        !rescue.test(step.label) && step.changes.every(({ path }) => later.has(path))
      if (passing.test(step.label) || isOvertaken) accounted.add(step)
      if (passing.test(step.label)) for (const { path } of step.changes) later.add(path)
      if (step.label.startsWith('before sync with ')) heads.push(step.head)
    }
  }

  if (presentPaths.length > 0) accountFor(steps.length, past.replacedHeads)
  for (const [at, step] of [...steps.entries()].reverse()) {
    const { id, label, base, head, changes } = step
    if (changes.length === 0 || (accounted.has(step) && !handover.test(label))) continue
    const isOf = (landing: Landing) => landing.step === step
    if (standing.some(isOf) || (await history.contains(base, changes))) {
      if (!handover.test(label)) continue
      past.mergedHeads.push(head)
      accountFor(at, past.mergedHeads)
    } else if (lost.some(isOf)) accountFor(at, past.replacedHeads)
    else if (!accounted.has(step)) past.checkpoints.unshift(id)
  }
  return past
}

async function readSteps(store: Store, workspace: Workspace): Promise<Step[]> {
  const steps = []
  for (const checkpoint of await listCheckpoints(store, workspace)) {
    const state = await findCheckpoint(store, workspace, checkpoint.id)
    if (!state) throw new Error(`Checkpoint ${checkpoint.id} cannot be read.`)
    const changes = await listChanges(store.git, state.base, state.tree)
    steps.push({ ...checkpoint, ...state, changes })
  }
  return steps
}

/** The checkpoints that led to the one at `end`, newest first. */
function* stepsBefore(end: number, steps: Step[]): Iterable<Step> {
  for (let at = end - 1, step; (step = steps[at]); at--) {
    const to = /^before rewind to (\d+)$/.exec(step.label)?.[1]
    if (to !== undefined) at = steps.slice(0, at).findIndex(({ id }) => id === to)
    const reached = steps[at]
    if (reached) yield reached
  }
}

/** `step` is the checkpoint that the merge took. */
type Landing = LandingNote & { step: Step | undefined }

/** A hook may have changed what landed, so a merge's checkpoint stands and falls with its commit. */
async function reviewLandings(history: UserHistory, steps: Step[]) {
  const [standing, lost]: [Landing[], Landing[]] = [[], []]
  for (const note of history.landings.filter(({ isReplaced }) => !isReplaced)) {
    const { from, to, head } = note
    const landedAtMs = 1000 * Number(await history.git.text(['log', '-1', '--format=%ct', to]))
    const step = steps.findLast(
      (one) =>
        one.label.startsWith('before merge into ') &&
        one.head === head &&
        Date.parse(one.createdAt) <= landedAtMs,
    )
    const stands =
      (await history.has(to)) ||
      (await history.contains(from, await listChanges(history.git, from, to)))
    const list = stands ? standing : lost
    list.push({ ...note, step })
  }
  return { standing, lost }
}
