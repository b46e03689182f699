import { readFileSync } from 'node:fs'
import { chmod, readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'

export function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}

/** Removes a folder, also one in which a tool has left read-only folders. */
export async function removeTree(path: string): Promise<void> {
  const remove = () => rm(path, { recursive: true, force: true, maxRetries: 2 })
  await remove().catch(async () => {
    await openUp(path)
    await remove()
  })
}

async function openUp(dir: string): Promise<void> {
  try {
    await chmod(dir, 0o700)
    for (const entry of await readdir(dir, { withFileTypes: true })) {
      if (entry.isDirectory()) await openUp(join(dir, entry.name))
    }
  } catch (error) {
    // The removal that failed may still be at work elsewhere in the tree.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
  }
}

export function isWithin(path: string, dir: string): boolean {
  return `${path}/`.startsWith(dir.replace(/\/?$/, '/'))
}
