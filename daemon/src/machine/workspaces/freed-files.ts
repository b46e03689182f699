import { existsSync } from 'node:fs'
import { chmod, lstat, rm, unlink } from 'node:fs/promises'
import { basename } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import {
  bytePath,
  joinRecords,
  readIfPresent,
  splitRecords,
  writeAtomically,
  type Git,
} from '../../shared/git/index.ts'
import { placesOf, type Store } from '../store/index.ts'
import { listChanged, startScan } from './scan.ts'

/** Deletes from a retired folder the files that the base has, and notes how to bring them back. */
export async function freeUnchangedFiles(git: Git, workspace: Workspace): Promise<void> {
  const { retired, freedFiles, freedModes } = placesOf(workspace)
  const paths = await listUnchanged(git)
  const modes = []
  for (const path of paths) modes.push((await lstat(bytePath(retired, path))).mode & 0o7777)
  await writeAtomically(freedModes, JSON.stringify(modes))
  await writeAtomically(freedFiles, joinRecords(paths))
  // A file in a read-only folder stays.
  for (const path of paths) await unlink(bytePath(retired, path)).catch(() => undefined)
}

/** It can be repeated after a kill. */
export async function bringBackFreedFiles(store: Store, workspace: Workspace): Promise<void> {
  const { retired, freedFiles, freedModes } = placesOf(workspace)
  if (!existsSync(freedFiles)) return
  const paths = await listFreedFiles(workspace)
  // The first release noted no modes.
  const modes = JSON.parse((await readIfPresent(freedModes))?.toString() ?? '[]') as number[]
  // An earlier attempt may have left a file cut short. One that cannot be deleted was never freed.
  const missing = []
  for (const path of paths) {
    await unlink(bytePath(retired, path)).catch(() => undefined)
    if (!existsSync(bytePath(retired, path))) missing.push(path)
  }
  const { git } = await startScan(store, workspace, retired)
  await git.bytes(['checkout-index', '--force', '-z', '--stdin'], joinRecords(missing))
  for (const [at, mode] of modes.entries()) await chmod(bytePath(retired, paths[at] ?? ''), mode)
  await rm(freedFiles)
  await rm(freedModes, { force: true })
}

export async function listFreedFiles(workspace: Workspace): Promise<string[]> {
  return splitRecords((await readIfPresent(placesOf(workspace).freedFiles)) ?? Buffer.alloc(0))
}

async function listUnchanged(git: Git): Promise<string[]> {
  const changed = new Set((await listChanged(git)).map(({ path }) => path))
  return (
    (await git.records(['ls-files', '-z', '--stage', '--eol']))
      .map((entry) => /^100\d+ \w+ 0\ti\/(\S*) +w\/(\S*) +([^\t]*)\t(.*)$/s.exec(entry) ?? [])
      // Git calls a file unchanged whose line endings differ, and would write it with others.
      .filter(([, inBase, onDisk, rules]) => inBase === onDisk && !rules?.includes('crlf'))
      .flatMap(([, , , , path]) => path ?? [])
      .filter((path) => !changed.has(path) && !/^\.git(ignore|attributes)$/.test(basename(path)))
  )
}
