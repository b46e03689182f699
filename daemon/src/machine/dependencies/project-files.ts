import { glob, readFile, realpath, stat } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { isWithin } from '../../shared/system/index.ts'

/** Null for what is missing, unreadable or no plain file: reading a pipe would never end. */
export async function readBytes(path: string): Promise<Buffer | null> {
  try {
    return (await stat(path)).isFile() ? await readFile(path) : null
  } catch {
    return null
  }
}

export async function readText(root: string, path: string): Promise<string> {
  return (await readBytes(resolve(root, path)))?.toString() ?? ''
}

/** The project's own paths that match, sorted. */
export async function matching(root: string, patterns: string[]): Promise<string[]> {
  const exclude = (path: string) => basename(path) === 'node_modules'
  return [...new Set(await Array.fromAsync(glob(patterns, { cwd: root, exclude })))].sort()
}

/** A colony makes its own symlinks, and none may lead a write of ours out of its workspace. */
export async function staysWithin(root: string, path: string): Promise<boolean> {
  const parent = dirname(join(root, path))
  if (!isWithin(parent, root)) return false
  const real = await realpath(parent).catch(() => null)
  return real === null ? staysWithin(root, dirname(path)) : isWithin(real, await realpath(root))
}
