import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, rename, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'

export function lfsObjectPath(lfsDir: string, id: string): string {
  return join(lfsDir, 'objects', id.slice(0, 2), id.slice(2, 4), id)
}

/** Adds an object to an LFS folder, whole or not at all, unless it is there. */
export async function addLfsObject(
  lfsDir: string,
  id: string,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const target = lfsObjectPath(lfsDir, id)
  if (existsSync(target)) return
  const draft = join(lfsDir, 'tmp', randomUUID())
  for (const path of [draft, target]) await mkdir(dirname(path), { recursive: true })
  try {
    await write(draft)
    await rename(draft, target)
  } finally {
    await rm(draft, { force: true })
  }
}
