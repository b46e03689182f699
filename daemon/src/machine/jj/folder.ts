import { lstatSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { remove } from '../../shared/git/index.ts'

const readme = `This folder holds what jj shows of this colony. It is made from the colony's git whenever jj runs
inside the colony, and cannot be opened from outside. From the host, run: colony exec NAME -- jj log
`

/** Until jj first runs in the colony, `.jj` only keeps a jj on the host from looking further up. */
export async function makeJjFolder({ path }: Workspace): Promise<void> {
  await mkdir(join(path, '.jj'))
  await writeFile(join(path, '.jj/.gitignore'), '/*\n')
  await writeFile(join(path, '.jj/README'), readme)
}

/** Whether its `.jj` is an older one, which points at a repository that all colonies share. */
export function usesSharedJj({ path }: Workspace): boolean {
  try {
    return lstatSync(join(path, '.jj/repo')).isFile()
  } catch {
    return false
  }
}

/** Nothing may run in the colony. */
export async function replaceSharedJj(workspace: Workspace): Promise<void> {
  if (!usesSharedJj(workspace)) return
  await remove(join(workspace.path, '.jj'))
  await makeJjFolder(workspace)
}
