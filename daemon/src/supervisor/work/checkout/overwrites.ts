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

/**
 * Refuses changes that would cost the user something uncommitted, and writes nothing itself. Git's
 * own check names only the first such file, and treats ignored files as expendable.
 *
 * Returns the changes that the files show already: after `--with-changes`, or a merge cut short.
 */
export async function checkOverwrites(
  git: Git,
  checkout: string,
  changes: Change[],
): Promise<Change[]> {
  const [index, asBefore, asAfter] = await Promise.all([
    readIndex(git),
    listMatchingFiles(git, changes, 'before'),
    listMatchingFiles(git, changes, 'after'),
  ])
  const leaving = new Set(changes.filter(({ after }) => after === null).map(({ path }) => path))
  const atRisk = new Set(index.unmerged)
  const present: Change[] = []

  for (const change of changes) {
    const { path, before, after } = change
    const staged = index.entries.get(path) ?? null
    const isAbsent = async () => (await entryKind(checkout, path)) === 'none'
    if (staged !== before && staged !== after) atRisk.add(path)
    else if (staged === before && asBefore.has(path)) continue
    else if (after === null ? await isAbsent() : asAfter.has(path)) present.push(change)
    else if (index.outsideSparseCheckout.has(path) && (await isAbsent())) continue
    else if (before !== null || staged !== null) atRisk.add(path)
    else {
      const obstacles = await listObstacles(checkout, path)
      for (const obstacle of obstacles) if (!leaving.has(obstacle)) atRisk.add(obstacle)
    }
  }
  if (atRisk.size > 0) throw wouldOverwrite(checkout, [...atRisk])
  return present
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
