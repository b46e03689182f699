import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { ColonyError } from '#proto'
import type { Change, Move, Position, Workspace } from '../../contracts/machine/index.ts'
import {
  allFinished,
  listFiles,
  readablePath,
  readIfPresent,
  readUserSettings,
  remove,
  writeAtomically,
  type Git,
} from '../../shared/git/index.ts'
import {
  awaitIdleGit,
  changeNotes,
  findOwnWork,
  moveHead,
  progressOf,
  type LineScope,
} from '../line/index.ts'
import {
  blobsOf,
  fixedCommit,
  listChanges,
  placesOf,
  rebaseTree,
  withEntries,
} from '../store/index.ts'
import { saveCheckpoint } from './checkpoints.ts'
import { keepIgnored, listIgnored, returnDisplaced } from './ignored.ts'
import { takeLfsObjects } from './lfs.ts'
import { look } from './look.ts'
import { moveSubmodules } from './move-submodules.ts'
import { withReplaced, writeFiles } from './write-files.ts'

/** A move that has begun to write, with what was ignored until then. */
type Noted = Move & { ignored?: string[] }

const maxRounds = 3

/** As `ColonyFiles.move`. */
export async function move(scope: LineScope, wanted: Move): Promise<string[]> {
  const { environment, store, workspace } = scope
  const { from, to } = wanted
  const changes = await listChanges(store.git, from.tree, to.tree)
  await requireUnchanged(scope, from, changes)
  const { lfsDir } = await readUserSettings(environment, workspace.checkout)
  if (lfsDir) await takeLfsObjects(store, blobsOf(changes), lfsDir)
  const changesRules = changes.some(({ path }) => basename(path) === '.gitignore')
  const noted = {
    ...wanted,
    ignored: changesRules ? await listIgnored(store, workspace, from.tree) : [],
  }

  const begin = async () => {
    await changeNotes(store, workspace, ({ moves }) => ({ moves: moves + 1 }))
    await writeNote(workspace, noted)
  }
  const warnings = await carryOut(scope, noted, { present: from.tree, wanted: to.tree }, begin)
  await returnDisplaced(store, workspace, changes)
  return [...warnings, ...(await moveSubmodules(scope, changes, wanted))]
}

/** A move that changes no file, only which of the work is committed. */
export async function moveBranchOnly(scope: LineScope, wanted: Move): Promise<void> {
  await writeNote(scope.workspace, wanted)
  await moveHead(scope, wanted)
  await remove(placesOf(scope.workspace).move)
}

/** Does the rest of a move that was cut off. Whatever has been written since then is kept. */
export async function finishMove(scope: LineScope): Promise<void> {
  const { store, workspace } = scope
  const { git } = store
  const { move: note, replaced } = placesOf(workspace)
  if (!existsSync(note)) return
  const text = String(await readIfPresent(note))
  // A power cut can leave the note empty.
  if (text === '') return remove(note)
  const noted = JSON.parse(text) as Noted
  const { from, to } = noted
  if (from.tree === to.tree) return moveBranchOnly(scope, noted)

  const line = await look(scope)
  await saveCheckpoint(scope, line, 'before finishing a change that was cut off')
  const changes = await listChanges(git, from.tree, to.tree)
  const rescued = await withReplaced(store, workspace, line.tree, changes)
  if (rescued !== line.tree) await saveCheckpoint(scope, { ...line, tree: rescued }, lateEditsLabel)
  const progress =
    from.head === to.head && line.head === from.head
      ? 'due'
      : await progressOf(scope, noted, line.head)
  if (progress !== 'due') return allFinished([remove(replaced), remove(note)])

  // A file that is as the move wants it, or that is missing for the moment, is no edit.
  const ends = new Map(changes.map(({ path, after }) => [path, after]))
  const isEdit = ({ path, after }: Change) =>
    !ends.has(path) || (after !== null && after !== ends.get(path))
  const edits = (await listChanges(git, from.tree, rescued)).filter(isEdit)
  const { tree } = await withEdits(
    git,
    noted,
    from.tree,
    await withEntries(git, from.tree, edits),
    to.tree,
  )
  await carryOut(scope, noted, { present: line.tree, wanted: tree })
}

const lateEditsLabel = 'edits that were made while the files were being changed'

/** Writes the files, again and again while edits turn up in them, and then moves the branch. */
async function carryOut(
  scope: LineScope,
  noted: Noted,
  { present, wanted }: { present: string; wanted: string },
  onWriting?: () => Promise<void>,
): Promise<string[]> {
  const { store, workspace } = scope
  const warnings = []
  for (let round = 1; ; round++) {
    const { edited, ...written } = await writeFiles(
      store,
      workspace,
      present,
      wanted,
      round === 1 ? onWriting : undefined,
    )
    warnings.push(...written.warnings)
    if (edited === present) break
    const { head, branch = null } = noted.from
    const own = await findOwnWork(scope, [head], edited)
    const { id } = await saveCheckpoint(
      scope,
      { ...own, head, branch, tree: edited, unfinished: null },
      lateEditsLabel,
    )
    const paths = listFiles(
      (await listChanges(store.git, present, edited)).map(({ path }) => readablePath(path)),
    )
    if (round === maxRounds) {
      warnings.push(
        `${paths} kept being written meanwhile. The last of that is only in checkpoint ${id}.`,
      )
      break
    }
    const { tree, conflicts } = await withEdits(store.git, noted, present, edited, wanted)
    const outcome =
      conflicts.length > 0
        ? `conflicts in ${listFiles(conflicts.map(({ path }) => path))}`
        : 'is kept'
    warnings.push(
      `An edit that was saved to ${paths} meanwhile ${outcome}. Checkpoint ${id} has it as it was saved.`,
    )
    ;[present, wanted] = [wanted, tree]
  }
  warnings.push(...(await keepIgnored(store, workspace, wanted, noted.ignored ?? [])))
  await moveHead(scope, { ...noted, to: { ...noted.to, tree: wanted } })
  const { move: note, replaced } = placesOf(workspace)
  await remove(note)
  await remove(replaced)
  return warnings
}

/** `wanted`, with what has changed from `original` to `edited`. */
async function withEdits(
  git: Git,
  { labels }: Move,
  original: string,
  edited: string,
  wanted: string,
) {
  const base = await fixedCommit(git, original, [], 'Before an edit')
  return rebaseTree(git, { base, tree: edited }, wanted, labels)
}

async function requireUnchanged(
  scope: LineScope,
  from: Position,
  changes: Change[],
): Promise<void> {
  const { store, workspace } = scope
  const hint = 'Nothing was changed. Try again when that has ended.'
  if (!(await awaitIdleGit(workspace.path))) {
    throw new ColonyError('wrong_state', 'A git command is at work in the colony.', {
      hint: `${hint} If none is running, delete ${join(workspace.path, '.git/index.lock')}`,
    })
  }
  const { head, tree } = await look(scope)
  if (head !== from.head)
    throw new ColonyError('wrong_state', "The colony's git is moving just now.", { hint })
  if (tree === from.tree) return
  const edited = new Set((await listChanges(store.git, from.tree, tree)).map(({ path }) => path))
  const clash = changes.find(({ path }) => edited.has(path))
  if (clash)
    throw new ColonyError('wrong_state', `${readablePath(clash.path)} is being edited just now.`, {
      hint,
    })
}

function writeNote(workspace: Workspace, noted: Noted): Promise<void> {
  return writeAtomically(placesOf(workspace).move, JSON.stringify(noted))
}
