import { existsSync } from 'node:fs'
import { copyFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { ancestorsOf, bytePath, entryKind, remove } from '../../shared/git/index.ts'
import { gitOnFiles, placesOf, readPrivateFiles, type Store } from '../store/index.ts'
import { submodulesIn } from './scan.ts'

/** The files and whole folders that the snapshot `tree` leaves out, spelled as in git's output. */
export async function listLeftovers(
  store: Store,
  workspace: Workspace,
  tree: string,
  withSubmodules: boolean,
) {
  const index = join(placesOf(workspace).dir, 'leftovers-index')
  await remove(`${index}.lock`)
  const git = gitOnFiles(store, workspace, workspace.path, index)
  await git.bytes(['read-tree', tree])
  const others = await git.records(['ls-files', '-z', '--others', '--directory', '-x', '/.jj'])
  const entries = await git.records(['ls-files', '-z', '--stage'])
  await remove(index)

  const paths = others.map((path) => path.replace(/\/$/, ''))
  // Git lists no `.git`, also in a folder whose other files the snapshot has.
  const folders = new Set(
    entries.flatMap((entry) => ancestorsOf(entry.slice(entry.indexOf('\t') + 1))),
  )
  for (const folder of folders) {
    if (existsSync(bytePath(workspace.path, `${folder}/.git`))) paths.push(`${folder}/.git`)
  }
  if (withSubmodules) paths.push(...submodulesIn(entries).keys())
  for (const path of await readPrivateFiles(workspace)) {
    const isListed = paths.some((listed) => `${path}/`.startsWith(`${listed}/`))
    if (!isListed && (await entryKind(workspace.path, path)) === 'file') paths.push(path)
  }
  return paths
}

/** Gives one workspace what the store has noted about another. */
export async function copyNotes(
  from: Workspace,
  to: Workspace,
  notes: ('excludes' | 'privateFiles' | 'ownBranch' | 'givenRefs')[],
): Promise<void> {
  for (const note of notes) {
    const source = placesOf(from)[note]
    await (existsSync(source) ? copyFile(source, placesOf(to)[note]) : remove(placesOf(to)[note]))
  }
}
