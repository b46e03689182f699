import { readdir } from 'node:fs/promises'
import { dirname } from 'node:path'
import type { Change } from '../../../contracts/machine/index.ts'
import {
  bytePath,
  entryKind,
  joinRecords,
  withEmptyIndex,
  type Git,
} from '../../../shared/git/index.ts'
import { wouldOverwrite } from './refusals.ts'

/** An uncommitted edit of the user's that a merge brought too, as after `spawn --with-changes`. */
export interface OwnEdit {
  /** As in git's output. */
  path: string
  isStaged: boolean
}

/** What has to be done to a checkout for it to show these changes. */
export interface FileMove {
  changes: Change[]
  keep: OwnEdit[]
  toWrite: Change[]
  toStage: Change[]
  /** The changes that the files show already. */
  present: OwnEdit[]
  /** Paths that the user has asked git to leave out of the checkout. */
  sparse: Set<string>
}

/**
 * Refuses changes that would cost the user something uncommitted, and writes nothing itself. Git's
 * own check names only the first such file, and treats ignored files as expendable.
 *
 * The files in `keep` are to stay as they are, and so are the index's entries of those that were staged.
 */
export async function checkOverwrites(
  git: Git,
  checkout: string,
  changes: Change[],
  keep: OwnEdit[] = [],
): Promise<FileMove> {
  const [index, asBefore, asAfter] = await Promise.all([
    readIndex(git),
    listMatchingFiles(git, changes, 'before'),
    listMatchingFiles(git, changes, 'after'),
  ])
  const kept = new Map(keep.map((edit) => [edit.path, edit]))
  const leaving = new Set(
    changes.filter(({ path, after }) => after === null && !kept.has(path)).map(({ path }) => path),
  )
  const atRisk = new Set(index.unmerged)
  const move: FileMove = { changes, keep, toWrite: [], toStage: [], present: [], sparse: new Set() }

  for (const change of changes) {
    const { path, before, after } = change
    const staged = index.entries.get(path) ?? null
    const own = kept.get(path)
    if (own) {
      if (!own.isStaged && staged === before) move.toStage.push(change)
      continue
    }
    move.toStage.push(change)
    const kind = () => entryKind(checkout, path)
    const isDeleted = async () =>
      before?.startsWith('160000') ? (await kind()) === 'none' : (await kind()) !== 'file'
    if (staged !== before && staged !== after) atRisk.add(path)
    else if (staged === before && asBefore.has(path)) move.toWrite.push(change)
    else if (index.outsideSparseCheckout.has(path) && (await kind()) === 'none')
      move.sparse.add(path)
    else if (after === null ? await isDeleted() : asAfter.has(path))
      move.present.push({ path, isStaged: staged === after })
    else if (before !== null || staged !== null) atRisk.add(path)
    else {
      move.toWrite.push(change)
      const obstacles = await listObstacles(checkout, path)
      for (const obstacle of obstacles) if (!leaving.has(obstacle)) atRisk.add(obstacle)
    }
  }
  if (atRisk.size > 0) throw wouldOverwrite(checkout, [...atRisk])
  return move
}

async function readIndex(git: Git) {
  const entries = new Map<string, string>()
  const unmerged = new Set<string>()
  const outsideSparseCheckout = new Set<string>()
  for (const record of await git.records(['ls-files', '-z', '-t', '--stage'])) {
    const tab = record.indexOf('\t')
    const path = record.slice(tab + 1)
    const [tag, mode = '', object = '', stage] = record.slice(0, tab).split(' ')
    entries.set(path, `${mode} ${object}`)
    if (stage !== '0') unmerged.add(path)
    if (tag === 'S') outsideSparseCheckout.add(path)
  }
  return { entries, unmerged, outsideSparseCheckout }
}

/** Compares through an index of its own, so that the user's filters and line endings count. */
async function listMatchingFiles(git: Git, changes: Change[], side: 'before' | 'after') {
  const files = changes.filter((change) => change[side] !== null)
  const differing = await withEmptyIndex(git, async (index) => {
    await index.bytes(
      ['-c', 'core.ignoreStat=false', 'update-index', '-z', '--index-info'],
      joinRecords(files.map((change) => `${change[side] ?? ''}\t${change.path}`)),
    )
    return new Set(await index.records(['ls-files', '-z', '--modified']))
  })
  return new Set(files.map(({ path }) => path).filter((path) => !differing.has(path)))
}

/** The files that would have to go for a new file to be written at `path`. */
async function listObstacles(checkout: string, path: string): Promise<string[]> {
  const kind = await entryKind(checkout, path)
  if (kind === 'file') return [path]
  if (kind === 'folder') {
    const names = await readdir(bytePath(checkout, path), 'latin1')
    return (
      await Promise.all(names.map((name) => listObstacles(checkout, `${path}/${name}`)))
    ).flat()
  }
  for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) {
    if ((await entryKind(checkout, parent)) === 'file') return [parent]
  }
  return []
}
