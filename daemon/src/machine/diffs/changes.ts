import { ColonyError, type ChangedFile } from '#proto'
import type { Trees } from '../../contracts/machine/index.ts'
import { readablePath, type Git } from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'
import { Recent } from './recent.ts'

/** A changed file, and the objects of its two sides. A side with no file has null. */
export interface Entry {
  file: ChangedFile
  oldObject: string | null
  newObject: string | null
}

const statuses: Record<string, ChangedFile['status']> = { A: 'added', D: 'deleted', R: 'renamed' }
const symlinkMode = '120000'
const recent = new Recent<Entry[]>(8)

/** What differs between two trees, for people: with renames and line counts. */
export async function describeChanges(git: Git, from: string, to: string): Promise<ChangedFile[]> {
  return (await readEntries(git, from, to)).map(({ file }) => file)
}

/** A reviewer asks about the same two trees once for every file. */
export function recallEntries(
  { git, gitDir }: Store,
  { fromTree, toTree }: Trees,
): Promise<Entry[]> {
  return recent.get(`${gitDir} ${fromTree} ${toTree}`, () =>
    readEntries(git, fromTree, toTree).catch(async (cause: unknown) => {
      if (await git.ask(['rev-parse', `${fromTree}^{tree}`, `${toTree}^{tree}`])) throw cause
      throw new ColonyError('not_found', "Those trees are not in this project's store.", {
        hint: 'Take fromTree and toTree from the list of changes.',
        cause,
      })
    }),
  )
}

async function readEntries(git: Git, from: string, to: string): Promise<Entry[]> {
  const records = await git.records(['diff-tree', '-r', '-z', '-M', '--raw', '--numstat', from, to])
  let at = 0
  const next = () => readablePath(records[at++] ?? '')

  // Git lists all the files with their status, then all of them again with their counts.
  const entries = []
  while (records[at]?.startsWith(':')) {
    const fields = next().slice(1).split(' ')
    const [oldMode = null, newMode = null, oldObject = null, newObject = null, letter] = fields.map(
      (field) => (/^0+$/.test(field) ? null : field),
    )
    const status = statuses[letter?.charAt(0) ?? ''] ?? 'modified'
    const oldPath = status === 'renamed' ? next() : null
    const symlink = oldMode === symlinkMode || newMode === symlinkMode
    const file = { path: next(), oldPath, status, oldMode, newMode, symlink }
    entries.push({ file, oldObject, newObject })
  }
  return entries.map(({ file, ...objects }) => {
    const [additions, deletions] = next().split('\t')
    if (file.status === 'renamed') at += 2
    const binary = additions === '-'
    const count = (text?: string) => (binary ? 0 : Number(text))
    const counts = { additions: count(additions), deletions: count(deletions) }
    return { file: { ...file, binary, ...counts }, ...objects }
  })
}
