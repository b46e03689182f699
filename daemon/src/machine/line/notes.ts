import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Merged, Workspace } from '../../contracts/machine/index.ts'
import {
  allFinished,
  readIfPresent,
  remove,
  unlessMissing,
  writeAtomically,
  type Git,
} from '../../shared/git/index.ts'
import { placesOf, type Store } from '../store/index.ts'

/** A merge of the colony's. Whether it still counts is looked up each time that the branch has moved. */
export interface LandingNote extends Merged {
  /** The branch no longer has it, so the work is the colony's own again. */
  isLost?: boolean
  /** Tips that have had it in another form, after the user rebased or amended it. */
  rewrittenIn?: string[]
  /** The commit with which `unmerge` took it back. */
  revert?: string
  /** It was unmerged or merged anew, so a commit that looks like it is another merge's. */
  isReplaced?: boolean
}

export interface LineNotes {
  /** The branch that the marks and the landings are about. */
  target: string | null
  /** Commits that were on the target or its upstream when the colony got them. */
  marks: string[]
  /** The commits of parent colonies or earlier tasks that it has built on. */
  parentMarks: string[]
  /** The id of the colony that each of those is from. */
  parentOfMark: Record<string, string>
  /** Oldest first. */
  landings: LandingNote[]
  moves: number
  /** The last finding, and a digest of all that it followed from. */
  last: Ancestry & { key: string; head: string }
}

/** What follows from the commits alone. */
export interface Ancestry {
  fork: string
  base: string
  /** The merges that still stand and that `fork` lacks, as after a rewind. */
  ahead: Pick<Merged, 'from' | 'to'>[]
}

const maxMarks = 8

export function firstNotes(head: string, target: string | null, marks: string[]): LineNotes {
  return {
    target,
    marks,
    parentMarks: [],
    parentOfMark: {},
    landings: [],
    moves: 0,
    last: { key: '', head, fork: head, base: head, ahead: [] },
  }
}

/** Nothing for a workspace that an older release made, until its first look. */
export async function readNotes(workspace: Workspace): Promise<LineNotes | undefined> {
  const text = (await readIfPresent(placesOf(workspace).line))?.toString()
  return text ? (JSON.parse(text) as LineNotes) : undefined
}

/** Each commit that they name gets a ref first, so that pruning the store never takes one. */
export async function writeNotes(
  store: Store,
  workspace: Workspace,
  notes: LineNotes,
): Promise<void> {
  const { line, markRefs } = placesOf(workspace)
  const { marks, parentMarks, landings, last } = notes
  const named = new Set([
    ...[...marks, ...parentMarks, last.head, last.fork, last.base],
    ...landings.flatMap(({ to, base, head, revert, rewrittenIn = [] }) => [
      to,
      base,
      head,
      revert ?? to,
      ...rewrittenIn,
    ]),
  ])
  const dir = join(store.gitDir, markRefs)
  const kept = new Set((await unlessMissing(readdir(dir))) ?? [])
  await allFinished(
    [...named.difference(kept)].map((id) => writeAtomically(join(dir, id), `${id}\n`)),
  )
  await writeAtomically(line, JSON.stringify(notes))
  for (const id of kept.difference(named)) await remove(join(dir, id))
}

export async function changeNotes(
  store: Store,
  workspace: Workspace,
  change: (notes: LineNotes) => Partial<LineNotes>,
): Promise<void> {
  const notes = await readNotes(workspace)
  if (notes) await writeNotes(store, workspace, { ...notes, ...change(notes) })
}

/** Has a commit of the store, with its history, count as the work of others from now on. */
export async function addMark(store: Store, workspace: Workspace, commit: string): Promise<void> {
  const notes = await readNotes(workspace)
  if (!notes || notes.marks.includes(commit)) return
  await writeNotes(store, workspace, {
    ...notes,
    marks: await withMarks(store.git, notes.marks, [commit]),
  })
}

/** A mark that a later one contains says nothing more, so the list stays short. */
export async function withMarks(git: Git, marks: string[], added: string[]): Promise<string[]> {
  const all = [...new Set([...marks, ...added])]
  if (all.length <= maxMarks || all.length === marks.length) return all
  const tips = (await git.text(['merge-base', '--independent', ...all])).split('\n')
  return [...new Set([...tips, ...added])]
}

/** The commits of the user's that have the merge in them. */
export const holdersOf = ({ to, rewrittenIn = [] }: LandingNote): string[] => [to, ...rewrittenIn]

export async function requireNotes(workspace: Workspace): Promise<LineNotes> {
  const notes = await readNotes(workspace)
  if (!notes) throw new Error(`${placesOf(workspace).line} is missing.`)
  return notes
}
