import { mkdir, rename } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { bytePath, entryKind } from '../../shared/git/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import type { Colony } from '../../supervisor/colonies/index.ts'
import { readPrivateFiles } from '../store/index.ts'
import { copyNotes, listLeftovers } from '../workspaces/index.ts'
import { pack } from './pack.ts'

/** Objects come last, so that the copy has all that its refs name. Config and hooks stay behind. */
const gitParts = ['info', 'HEAD', 'index', 'packed-refs', 'refs', 'logs', 'objects'].map(
  (part) => `.git/${part}`,
)

/** Copies all that the parent's snapshot `tree` lacks: ignored files, data, and perhaps its git. */
export async function packInheritance(
  parent: Colony,
  child: Colony,
  tree: string,
  withGit: boolean,
) {
  const { workspace } = parent.record
  const paths = await listLeftovers(parent.context.workspaces.storeOf(workspace), workspace, tree)
  if (withGit && (await entryKind(workspace.path, '.git/objects')) === 'folder')
    paths.push(...gitParts)
  const present = []
  for (const path of paths)
    if ((await entryKind(workspace.path, path)) !== 'none') present.push(path)
  await mkdir(child.dirs.root, { recursive: true })
  await pack(parent, present, parcelOf(child))
  return present
}

/** Moves the copies into the child's workspace and data folder, where nothing has run yet. */
export async function unpackInheritance(parent: Colony, child: Colony, paths: string[]) {
  const { workspace } = child.record
  const files = join(parcelOf(child), 'files')
  const hasGit = (await entryKind(files, '.git/refs')) === 'folder'
  if (hasGit) {
    await execa('find', [join(files, '.git/refs'), '-name', '*.lock', '-type', 'f', '-delete'])
    for (const part of gitParts) await removeTree(join(workspace.path, part))
  }
  await copyNotes(parent.record.workspace, workspace, ['excludes', 'privateFiles'])
  if (hasGit) await copyNotes(parent.record.workspace, workspace, ['ownGitBase'])
  const privateFiles = await readPrivateFiles(workspace)

  for (const path of paths) {
    if ((await entryKind(files, path)) === 'none') continue
    const isFree = privateFiles.has(path) || (await entryKind(workspace.path, path)) === 'none'
    if (isFree && (await makeFolder(workspace.path, dirname(path)))) {
      await rename(bytePath(files, path), bytePath(workspace.path, path))
    }
  }
  await rename(join(parcelOf(child), 'data'), child.dirs.data)
  await removeTree(parcelOf(child))
}

export const parcelOf = (child: Colony) => join(child.dirs.root, 'inheritance')

/** False if a file or a link is in the way, as it may be at an earlier checkpoint. */
async function makeFolder(root: string, folder: string): Promise<boolean> {
  if (folder === '.') return true
  if (!(await makeFolder(root, dirname(folder)))) return false
  const kind = await entryKind(root, folder)
  if (kind === 'none') await mkdir(bytePath(root, folder))
  return kind !== 'file'
}
