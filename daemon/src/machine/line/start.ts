import type { FirstChanges, Workspace } from '../../contracts/machine/index.ts'
import { mergeBases } from './ancestry.ts'
import { firstNotes, requireNotes, writeNotes } from './notes.ts'
import type { LineScope } from './own-work.ts'
import { withParent } from './stack.ts'
import { readTip } from './targets.ts'

/** Writes a new workspace's notes. What its commit has beyond the target is its own work. */
export async function startLine(
  { environment, store, workspace }: Pick<LineScope, 'environment' | 'store' | 'workspace'>,
  commit: string,
  { target, startsOn }: Pick<FirstChanges, 'startsOn'> & { target: string | null },
): Promise<void> {
  const tip = target === null ? undefined : await readTip(environment, workspace.checkout, target)
  if (tip !== undefined && tip !== commit) await store.fetch(tip)
  let notes =
    tip === undefined ? firstNotes(commit, null, [commit]) : firstNotes(commit, target, [tip])
  if (startsOn === 'tasks') notes.parentMarks = [commit]
  else if (startsOn) notes = await withParent(store.git, notes, commit, startsOn.parent)
  else {
    const [fork = commit] = await mergeBases(store.git, commit, notes.marks)
    notes.last = { ...notes.last, fork, base: fork }
  }
  await writeNotes(store, workspace, notes)
}

/** Gives a fork what its parent knows of whose work is whose. */
export async function inheritLine(
  { store, workspace }: LineScope,
  parent: Workspace,
): Promise<void> {
  await writeNotes(store, workspace, { ...(await requireNotes(parent)), moves: 0 })
}
