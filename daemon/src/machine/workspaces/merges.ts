import type { Line, Merged } from '../../contracts/machine/index.ts'
import { isAncestor } from '../../shared/git/index.ts'
import {
  addMark,
  changeNotes,
  findAncestry,
  holdersOf,
  missingFrom,
  reparent,
  requireNotes,
  type LandingNote,
  type LineScope,
} from '../line/index.ts'
import { look } from './look.ts'
import { moveBranchOnly } from './move.ts'

/** Older merges are taken to stand for good. */
const maxLandings = 50

/** As `ColonyFiles.noteMerge`. */
export async function noteMerge(
  scope: LineScope,
  merged: Omit<Merged, 'head'> & Partial<Merged>,
): Promise<void> {
  const { store, workspace } = scope
  const { branch, from, to, base, head = await store.baseOf(workspace) } = merged
  await changeNotes(store, workspace, ({ marks, landings }) => {
    const others = landings.filter((one) => one.to !== to || (one.base !== base && !one.isLost))
    const all = [
      ...others.map((one) => (one.isLost ? { ...one, isReplaced: true } : one)),
      { branch, from, to, base, head, isLost: false },
    ]
    const forgotten = all.slice(0, -maxLandings).filter(({ isLost }) => !isLost)
    return {
      landings: all.slice(-maxLandings),
      marks: [...marks, ...forgotten.map((one) => one.base)],
    }
  })
  await moveWork(
    scope,
    await look(scope),
    { from: head, to: base },
    `colony: merged into ${branch}`,
  )
}

/** As `ColonyFiles.noteUnmerge`. */
export async function noteUnmerge(
  scope: LineScope,
  to: string,
  revert: string | null,
): Promise<void> {
  const { store, workspace } = scope
  const { git } = store
  const isIt = (one: LandingNote) => one.to === to && one.from !== to
  const landing = (await requireNotes(workspace)).landings.findLast(isIt)
  if (!landing || landing.isReplaced) return
  const undone = {
    ...landing,
    isLost: true,
    isReplaced: true,

    revert: revert ?? undefined,
  }
  // A later merge that found nothing new to land has rested on this one.
  await changeNotes(store, workspace, ({ landings }) => ({
    landings: landings
      .filter((one) => one.from !== to || one.to !== to)
      .map((one) => (isIt(one) ? undone : one)),
  }))

  const line = await look(scope)
  const reason = `colony: unmerged from ${landing.branch}`
  const holders = holdersOf(landing)
  const hasSyncedPast = (await missingFrom(git, line.fork, holders)).size < new Set(holders).size
  if (!hasSyncedPast && (await isAncestor(git, landing.base, line.head))) {
    return moveWork(scope, line, { from: landing.base, to: landing.head }, reason)
  }
  if (!hasSyncedPast && !(await isAncestor(git, to, line.head))) return
  // The base has all that syncs have brought but the merge, so the old commits go on top of that.
  const before = await findAncestry(git, [landing.head], await requireNotes(workspace))
  await addMark(store, workspace, line.base)
  const onto = await reparent(
    git,
    { fork: before?.fork ?? landing.head, head: landing.head },
    line.base,
  )
  await moveWork(scope, line, { from: hasSyncedPast ? line.fork : to, to: onto }, reason)
}

/** Puts one commit in place of another, below whatever has been committed since. */
async function moveWork(
  scope: LineScope,
  line: Line,
  { from, to }: Record<'from' | 'to', string>,
  reason: string,
) {
  // The agent has to finish that first. Until then, ancestry gives the same answer.
  if (line.unfinished) return
  const { branch, tree } = line
  const labels = { target: 'target', colony: 'colony' }
  await moveBranchOnly(scope, {
    from: { head: from, tree },
    to: { head: to, branch, tree },
    reason,
    labels,
  })
}
