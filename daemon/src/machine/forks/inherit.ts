import { mkdir, rename } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import type { ColonySpec, Workspace } from '../../contracts/machine/index.ts'
import { ancestorsOf, bytePath, entryKind, readablePath } from '../../shared/git/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import { operationFiles } from '../line/index.ts'
import { colonyDirs, type ColonyDirs } from '../mounts/index.ts'
import type { CommandPorts } from '../sandboxes/index.ts'
import { readPrivateFiles, type Store } from '../store/index.ts'
import { copyNotes, listLeftovers } from '../workspaces/index.ts'
import { copyModes, listEntries, moveEntry } from './modes.ts'
import { pack } from './pack.ts'

/** Objects come last, so that the copy has all that its refs name. Config and hooks stay behind. */
const gitParts = [
  'info',
  'HEAD',
  'index',
  'packed-refs',
  'refs',
  'logs',
  'modules',
  'worktrees',
  'lfs',
  ...operationFiles,
  'objects',
].map((part) => `.git/${part}`)

/** Copies all that the parent's snapshot `tree` lacks: ignored files, data, and perhaps its git. */
export async function packInheritance(
  store: Store,
  parent: ColonySpec,
  { forkId, tree, withGit }: { forkId: string; tree: string; withGit: boolean },
  ports: CommandPorts,
) {
  const { workspace } = parent
  const paths = await listLeftovers(store, workspace, tree, withGit)
  if (withGit && (await entryKind(workspace.path, '.git/objects')) === 'folder')
    paths.push(...gitParts)
  const present = []
  for (const path of paths)
    if ((await entryKind(workspace.path, path)) !== 'none') present.push(path)
  const dirs = colonyDirs(ports.environment, forkId)
  await mkdir(dirs.root, { recursive: true })
  await pack(parent, present, dirs.inheritance, ports)
  return present
}

/** Moves the copies into the child's workspace and data folder, where nothing has run yet. */
export async function unpackInheritance(
  parent: Workspace,
  workspace: Workspace,
  dirs: ColonyDirs,
  paths: string[],
) {
  const files = join(dirs.inheritance, 'files')
  const hasGit = (await entryKind(files, '.git/refs')) === 'folder'
  if (hasGit) {
    await execa('find', [join(files, '.git/refs'), '-name', '*.lock', '-type', 'f', '-delete'])
    for (const part of gitParts) await removeTree(join(workspace.path, part))
    await copyNotes(parent, workspace, ['ownBranch', 'givenRefs'])
  }
  await copyNotes(parent, workspace, ['excludes', 'privateFiles'])
  const privateFiles = await readPrivateFiles(workspace)
  const written = await listEntries(workspace.path)

  for (const path of paths) {
    if ((await entryKind(files, path)) === 'none') continue
    // A submodule is in no snapshot, so the copy has all its commits and edits.
    const isSubmodule = hasGit && (await entryKind(files, `${path}/.git`)) !== 'none'
    if (isSubmodule && (await entryKind(workspace.path, path)) === 'folder')
      await removeTree(join(workspace.path, readablePath(path)))
    const isFree = privateFiles.has(path) || (await entryKind(workspace.path, path)) === 'none'
    if (isFree && (await makeFolder(workspace.path, dirname(path)))) {
      await moveEntry(files, workspace.path, path)
    }
  }
  await copyModes(parent.path, workspace.path, [...written, ...paths.flatMap(ancestorsOf)])
  await rename(join(dirs.inheritance, 'data'), dirs.data)
  await removeTree(dirs.inheritance)
}

/** False if a file or a link is in the way, as it may be at an earlier checkpoint. */
async function makeFolder(root: string, folder: string): Promise<boolean> {
  if (folder === '.') return true
  if (!(await makeFolder(root, dirname(folder)))) return false
  const kind = await entryKind(root, folder)
  if (kind === 'none') await mkdir(bytePath(root, folder))
  return kind !== 'file'
}
