import type { Lineage, Move, Snapshot } from '../../contracts/machine/index.ts'
import { Git, isAncestor, readIfPresent, remove, writeAtomically } from '../../shared/git/index.ts'
import { placesOf, treeOf } from '../store/index.ts'
import { keepCommit, readHead, readRef } from './git-files.ts'
import { firstNotes, withMarks, writeNotes, type LandingNote } from './notes.ts'
import { importCommit } from './objects.ts'
import { readUnfinished } from './operation.ts'
import type { LineScope } from './own-work.ts'

/**
 * Writes the notes of a workspace that release 0.1 made. That release remembered one base, and had
 * the colony's git follow it only while the colony ran. A move that is still owed is noted for later.
 */
export async function noteReleased(scope: LineScope): Promise<void> {
  const { store, workspace, lineage } = scope
  const { move: note, ownGitBase, checkpointRefs } = placesOf(workspace)
  const cutOff = JSON.parse((await readIfPresent(note))?.toString() || 'null') as Record<
    'from' | 'to',
    Snapshot
  > | null

  const base = cutOff?.to.base ?? (await store.baseOf(workspace))
  const landings = await landingsOf(scope)
  const bases = (
    await store.git.text(['for-each-ref', '--format=%(parent)', checkpointRefs])
  ).split('\n')
  const given = new Set([
    base,
    ...bases.filter(Boolean),
    ...(lineage ? [lineage.start, ...lineage.landings.map((one) => one.earlierBase)] : []),
  ])
  for (const landing of landings) given.delete(landing.base)
  if (lineage && (await isOwnStart(scope, lineage))) given.delete(lineage.start)

  const head = readHead(workspace.path)
  const isBehind = (await readIfPresent(ownGitBase))?.toString() !== base
  if (head?.commit && (cutOff || isBehind) && !readUnfinished(workspace.path)) {
    await importCommit(store, workspace.path, head.commit, base)
    if (head.commit !== base) await keepCommit(workspace.path, head.commit)
    const tree = await treeOf(store.git, base)
    const move: Move = {
      from: { head: head.commit, tree: cutOff?.from.tree ?? tree },
      to: { head: base, branch: head.branch, tree: cutOff?.to.tree ?? tree },
      reason: 'colony: catch up',
      labels: { target: lineage?.target ?? 'target', colony: lineage?.name ?? 'colony' },
      keepsStaged: true,
    }
    await writeAtomically(note, JSON.stringify({ ...move, to: { ...move.to, base } }))
  } else await remove(note)
  await writeNotes(store, workspace, {
    ...firstNotes(base, lineage?.target ?? null, await withMarks(store.git, [], [...given])),
    landings,
  })
}

/** That release kept the commits which a merge took off the branch under a ref of their own. */
async function landingsOf({ store, workspace, lineage }: LineScope): Promise<LandingNote[]> {
  const landings = []
  for (const { branch, from, to, base, earlierBase } of lineage?.landings ?? []) {
    const kept = readRef(workspace.path, `refs/colony/before/${base}`)
    if (kept) await importCommit(store, workspace.path, kept, earlierBase)
    const head = kept && (await isAncestor(store.git, earlierBase, kept)) ? kept : earlierBase
    landings.push({ branch, from, to, base, head })
  }
  return landings
}

/** Whether it started on another of the user's branches, at a commit that the target never had. */
async function isOwnStart(
  { environment, workspace }: LineScope,
  { target, start }: Lineage,
): Promise<boolean> {
  if (target === null) return false
  const git = Git.asUser(environment, workspace.checkout)
  const forkPoint = await git.ask(['merge-base', '--fork-point', `refs/heads/${target}`, start])
  return (
    forkPoint !== undefined &&
    forkPoint !== start &&
    Boolean(await git.ask(['for-each-ref', '--count=1', `--contains=${start}`]))
  )
}
