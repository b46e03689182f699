import { randomUUID } from 'node:crypto'
import { closeSync, constants, openSync, readFileSync, type PathLike } from 'node:fs'
import { chmod, lstat, open, readdir, rename, rm } from 'node:fs/promises'
import { ColonyError } from '#proto'

/** Without the second flag, opening a named pipe would block a thread until somebody wrote to it. */
const readFlags = constants.O_RDONLY | constants.O_NONBLOCK

/** Half of the longest path that the kernel takes. */
const longPathBytes = 2048

export function readOrEmpty(path: string): string {
  let file: number | undefined
  try {
    file = openSync(path, readFlags)
    return readFileSync(file, 'utf8')
  } catch {
    return ''
  } finally {
    if (file !== undefined) closeSync(file)
  }
}

/** `readFile` for a path at which a colony or a user may have put anything. A device reads as empty. */
export async function readPlainFile(path: PathLike): Promise<Buffer> {
  await using file = await open(path, readFlags)
  const stats = await file.stat()
  if (stats.isFIFO()) throw notPlainFile(path.toString())
  return stats.isFile() || stats.isDirectory() ? await file.readFile() : Buffer.alloc(0)
}

export function notPlainFile(path: string): ColonyError {
  return new ColonyError('unsupported', `${path} is a named pipe (FIFO), where git needs a file.`, {
    hint: 'Delete it or put a file in its place, then try again.',
    details: { files: [path] },
  })
}

/** Removes a file or a folder, also one with read-only folders or with thousands of nested ones. */
export async function removeTree(path: string | Buffer): Promise<void> {
  const remove = () => rm(path, { recursive: true, force: true, maxRetries: 3 })
  await remove().catch(async (error: unknown) => {
    if (!(await lstat(path).catch(() => undefined))?.isDirectory()) throw error
    await openUp(Buffer.from(path))
    await remove()
  })
}

/** Makes each folder writable, and moves those whose paths grow too long up to the top. */
async function openUp(top: Buffer): Promise<void> {
  const within = (dir: Buffer, name: Buffer) => Buffer.concat([dir, Buffer.from('/'), name])
  const ahead = [top]
  for (let dir; (dir = ahead.pop());) {
    try {
      await chmod(dir, 0o700)
      if (dir.length > Math.max(longPathBytes, top.length + 64)) {
        const nearTop = within(top, Buffer.from(randomUUID()))
        await rename(dir, nearTop)
        dir = nearTop
      }
      for (const entry of await readdir(dir, { withFileTypes: true, encoding: 'buffer' })) {
        if (entry.isDirectory()) ahead.push(within(dir, entry.name))
      }
    } catch (error) {
      // The removal that failed may still be at work elsewhere in the tree.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
    }
  }
}

export function isWithin(path: string, dir: string): boolean {
  return `${path}/`.startsWith(dir.replace(/\/?$/, '/'))
}
