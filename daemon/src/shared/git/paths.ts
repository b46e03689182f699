import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { lstat, mkdir, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { readPlainFile, removeTree } from '../system/index.ts'

/** Where a path from git's output (one character a byte, see `splitRecords`) is on disk. */
export function bytePath(root: string, path: string): Buffer {
  return Buffer.concat([Buffer.from(`${root}/`), Buffer.from(path, 'latin1')])
}

/** A path from git's output, for people. */
export function readablePath(path: string): string {
  return Buffer.from(path, 'latin1').toString()
}

/** What is at a path from git's output. As for git, nothing lies beyond a symbolic link. */
export async function entryKind(root: string, path: string): Promise<'none' | 'folder' | 'file'> {
  const parent = dirname(path)
  if (parent !== '.' && (await entryKind(root, parent)) !== 'folder') return 'none'
  const stats = await unlessMissing(lstat(bytePath(root, path)))
  if (!stats) return 'none'
  return stats.isDirectory() ? 'folder' : 'file'
}

export async function writeAtomically(path: string, content: string | Buffer): Promise<void> {
  // Git passes over names that end in `.lock`, so one left among the refs does no harm.
  const draft = join(dirname(path), `${randomUUID()}.lock`)
  await mkdir(dirname(path), { recursive: true })
  await writeFile(draft, content)
  await rename(draft, path)
}

export function readIfPresent(path: string): Promise<Buffer | undefined> {
  return unlessMissing(readPlainFile(path))
}

export function remove(path: string | Buffer): Promise<void> {
  return removeTree(path)
}

export async function unlessMissing<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    // Git also passes over what lies deeper than a path can reach.
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'ENAMETOOLONG') return undefined
    throw error
  }
}

/** Unlike `Promise.all`, leaves nothing at work when it fails, so the caller can clean up. */
export async function allFinished(tasks: Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(tasks)
  await Promise.all(tasks)
}

/** The folder appears whole or not at all. */
export async function makeFolderOnce(
  path: string,
  fill: (draft: string) => Promise<void>,
): Promise<void> {
  if (existsSync(path)) return
  const draft = `${path}.unfinished`
  await remove(draft)
  await mkdir(draft, { recursive: true })
  await fill(draft)
  await rename(draft, path)
}
