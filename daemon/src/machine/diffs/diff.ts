import { isUtf8 } from 'node:buffer'
import { mkdtempDisposable, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Changes, Diff } from '#proto'
import type { Git } from '../../shared/git/index.ts'
import { treeOf, type Workspace } from '../store/index.ts'
import type { Snapshot, Workspaces } from '../workspaces/index.ts'
import { recallEntries, type Trees } from './changes.ts'
import { selectFiles, withBothNames } from './rules/paths.ts'
import { warnOfSubmoduleEdits } from './submodules.ts'

/** Which part of a colony's work to show. */
export interface Selection {
  /** The default is the base of `to`. */
  from?: Snapshot | undefined
  /** The default is the files as they are now. */
  to?: Snapshot | undefined
  /** Files or folders, from the top of the repository. */
  paths?: string[] | undefined
}

/** All that the colony changed, committed or not, with one patch. */
export async function diffWorkspace(
  workspaces: Workspaces,
  workspace: Workspace,
  selection: Selection = {},
): Promise<Diff> {
  const changes = await listChangedFiles(workspaces, workspace, selection)
  if (changes.files.length === 0) return { ...changes, patch: '' }
  const pathspecs = withBothNames(selection.paths, changes.files)
  return {
    ...changes,
    patch: await writePatch(workspaces.storeOf(workspace).git, changes, pathspecs),
  }
}

/** The same without the patch. Its two trees keep this state for `readHunks`. */
export async function listChangedFiles(
  workspaces: Workspaces,
  workspace: Workspace,
  { from, to, paths }: Selection = {},
): Promise<Changes> {
  const store = workspaces.storeOf(workspace)
  const end = to ?? (await workspaces.snapshot(workspace))
  const trees = { fromTree: from?.tree ?? (await treeOf(store.git, end.base)), toTree: end.tree }
  const [entries, warnings] = await Promise.all([
    recallEntries(store, trees),
    to ? [] : warnOfSubmoduleEdits(workspaces, workspace, end),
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
