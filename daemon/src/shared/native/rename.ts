import { lstatSync, renameSync } from 'node:fs'
import { bind, systemError } from './libc.ts'

const renameat2 = bind('int renameat2(int fromDir, void *from, int toDir, void *to, int flags)')
const AT_FDCWD = -100
const RENAME_NOREPLACE = 1
const EEXIST = 17

/** Renames, unless something is at `to`. Then it fails with `EEXIST`. */
export function renameIfFree(from: Buffer, to: Buffer): void {
  const asText = (path: Buffer) => Buffer.concat([path, Buffer.alloc(1)])
  try {
    renameat2(AT_FDCWD, asText(from), AT_FDCWD, asText(to), RENAME_NOREPLACE)
  } catch (error) {
    // NFS and some others lack the flag, so there it takes two steps.
    if (!['EINVAL', 'ENOSYS'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error
    if (lstatSync(to, { throwIfNoEntry: false })) throw systemError('rename', EEXIST)
    renameSync(from, to)
  }
}
