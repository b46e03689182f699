import { isUtf8 } from 'node:buffer'
import { mkdtempDisposable, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Changes, Diff } from '#proto'
import type { DiffSelection, Line, Trees } from '../../contracts/machine/index.ts'
import type { Git } from '../../shared/git/index.ts'
import { treeOf } from '../store/index.ts'
import type { HeldWorkspace } from '../workspaces/index.ts'
import { recallEntries } from './changes.ts'
import { selectFiles, withBothNames } from './rules/paths.ts'

/** All that the colony changed, committed or not, with one patch. */
export async function diffWorkspace(
  held: HeldWorkspace,
  selection: DiffSelection = {},
): Promise<Diff> {
  const changes = await listChangedFiles(held, selection)
  if (changes.files.length === 0) return { ...changes, patch: '' }
  const pathspecs = withBothNames(selection.paths, changes.files)
  return {
    ...changes,
    patch: await writePatch(held.store.git, changes, pathspecs),
  }
}

/** The same without the patch. Its two trees keep this state for `readHunks`. */
export async function listChangedFiles(
  held: HeldWorkspace,
  { from, to, paths }: DiffSelection = {},
): Promise<Changes> {
  const { store } = held
  let line: Line | undefined
  const end = to ?? (line = await held.snapshot('diff'))
  const trees = { fromTree: from?.tree ?? (await treeOf(store.git, end.base)), toTree: end.tree }
  const [entries, warnings] = await Promise.all([
    recallEntries(store, trees),
    line ? held.warnOfLeftOut(line) : [],
  ])
  const files = selectFiles(
    entries.map(({ file }) => file),
    paths,
  )
  return { base: (from ?? end).base, ...trees, files, ...(warnings.length > 0 && { warnings }) }
}

/** The patch travels as JSON text, so a file in another encoding gets git's binary form. */
async function writePatch(git: Git, { fromTree, toTree }: Trees, paths: string[]): Promise<string> {
  const command = [
    ...['--literal-pathspecs', 'diff-tree', '-r', '-M', '--patch', '--binary'],
    ...[fromTree, toTree, '--', ...paths],
  ]
  const patch = await git.bytes(command)
  if (isUtf8(patch)) return patch.toString()

  await using scratch = await mkdtempDisposable(join(tmpdir(), 'colony-diff-'))
  const attributes = join(scratch.path, 'attributes')
  await writeFile(attributes, '* -diff\n')
  const allBinary = await git.bytes(['-c', `core.attributesFile=${attributes}`, ...command])
  const binarySections = splitByFile(allBinary)
  return splitByFile(patch)
    .map((section, at) => (isUtf8(section) ? section : binarySections[at])?.toString())
    .join('')
}

function splitByFile(patch: Buffer): Buffer[] {
  return patch
    .toString('latin1')
    .split(/(?<=\n)(?=diff --git )/)
    .map((section) => Buffer.from(section, 'latin1'))
}
