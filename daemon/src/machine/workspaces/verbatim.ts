import { createHash } from 'node:crypto'
import { constants } from 'node:fs'
import { open } from 'node:fs/promises'
import { bytePath } from '../../shared/git/index.ts'
import type { TouchedFile } from './scan.ts'

/**
 * Whether a file still is, byte for byte, the blob that was committed. Git calls such a file
 * changed if it was committed against its attributes, with CRLF or without LFS, and would convert it.
 */
export async function isVerbatim(root: string, { path, blob }: TouchedFile): Promise<boolean> {
  if (blob === undefined) return false
  const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK
  await using file = await open(bytePath(root, path), flags)
  const stats = await file.stat()
  if (!stats.isFile()) return false
  const hash = createHash(blob.length === 64 ? 'sha256' : 'sha1').update(`blob ${stats.size}\0`)
  for await (const chunk of file.createReadStream({ autoClose: false }))
    hash.update(chunk as Buffer)
  return hash.digest('hex') === blob
}
