import type { Line, Workspace } from '../../contracts/machine/index.ts'
import type { Git } from '../../shared/git/index.ts'
import { findAncestry } from './ancestry.ts'
import {
  changeNotes,
  readNotes,
  requireNotes,
  withMarks,
  writeNotes,
  type LineNotes,
} from './notes.ts'
import type { LineScope } from './own-work.ts'

/** Has a commit with a parent colony's work count as that colony's. */
export async function markParent(
  { store, workspace }: LineScope,
  commit: string,
  parent: Workspace,
): Promise<void> {
  await writeNotes(
    store,
    workspace,
    await withParent(store.git, await requireNotes(workspace), commit, parent),
  )
}

/** The child also learns which of the commits below are not the parent's, in case it inherits the rest. */
export async function withParent(
  git: Git,
  notes: LineNotes,
  commit: string,
  parent: Workspace,
): Promise<LineNotes> {
  const theirs = (await readNotes(parent)) ?? notes
  const merged = theirs.landings.filter(({ isLost }) => !isLost).map(({ base }) => base)
  return {
    ...notes,
    marks: await withMarks(git, notes.marks, [...theirs.marks, ...merged]),
    parentMarks: [...new Set([...notes.parentMarks, ...theirs.parentMarks, commit])],
    // A parent that has no work of its own gives a commit of the colony below it.
    parentOfMark: { [commit]: parent.id, ...notes.parentOfMark, ...theirs.parentOfMark },
  }
}

/** As `ColonyFiles.leaveParent`. */
export function leaveParent(
  { store, workspace }: LineScope,
  parentId: string,
  hasMerged: boolean,
): Promise<void> {
  return changeNotes(store, workspace, ({ marks, parentMarks, parentOfMark }) => {
    if (hasMerged) return { marks: [...marks, ...parentMarks], parentMarks: [], parentOfMark: {} }
    return { parentMarks: parentMarks.filter((commit) => parentOfMark[commit] !== parentId) }
  })
}

/** As `ColonyFiles.baseOfStack`. */
export async function baseOfStack(
  { store, workspace }: LineScope,
  { head, base }: Line,
): Promise<string> {
  const notes = await requireNotes(workspace)
  return (await findAncestry(store.git, [head], { ...notes, parentMarks: [] }))?.base ?? base
}
