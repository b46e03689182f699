import { chmod, lstat, readdir, rename } from 'node:fs/promises'
import { dirname } from 'node:path'
import { bytePath, entryKind } from '../../shared/git/index.ts'

const permissionsOf = ({ mode }: { mode: number }) => mode & 0o777

/** The files and folders below `root`, spelled as in git's output, without `.git` and `.jj`. */
export async function listEntries(root: string, folder = ''): Promise<string[]> {
  const options = { withFileTypes: true, encoding: 'latin1' } as const
  const found = []
  for (const entry of await readdir(bytePath(root, folder), options)) {
    if (['.git', '.jj'].includes(entry.name)) continue
    const path = folder + entry.name
    found.push([path], entry.isDirectory() ? await listEntries(root, `${path}/`) : [])
  }
  return found.flat()
}

/** Git keeps only whether a file is executable, so a key with the mode 600 would become readable. */
export async function copyModes(from: string, to: string, paths: string[]): Promise<void> {
  for (const path of new Set(paths)) {
    const [theirs, ours] = await Promise.all(
      [from, to].map((root) => lstat(bytePath(root, path)).catch(() => undefined)),
    )
    if (!theirs || !ours || theirs.mode === ours.mode) continue
    // At an earlier checkpoint, the path may be another kind of thing, or not executable.
    const isAlike = ours.isDirectory()
      ? theirs.isDirectory()
      : theirs.isFile() && ours.isFile() && ((theirs.mode ^ ours.mode) & 0o100) === 0
    if (isAlike && (await entryKind(to, path)) !== 'none')
      await chmod(bytePath(to, path), permissionsOf(theirs))
  }
}

/** Moves a path from one root to another, also if it is a read-only folder or lies in one. */
export async function moveEntry(from: string, to: string, path: string): Promise<void> {
  const [source, target] = [bytePath(from, path), bytePath(to, path)]
  const stats = await lstat(source)
  await chmod(bytePath(from, dirname(path)), 0o700)
  if (stats.isDirectory()) await chmod(source, 0o700)
  await rename(source, target)
  if (stats.isDirectory()) await chmod(target, stats.mode & 0o7777)
}
