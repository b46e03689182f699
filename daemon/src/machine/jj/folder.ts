import { lstat, mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { remove, unlessMissing } from '../../shared/git/index.ts'

const readme = `This folder holds what jj shows of this colony. It is made from the colony's git whenever jj runs
inside the colony, and cannot be opened from outside. From the host, run: colony exec NAME -- jj log
`

/** Until jj first runs in the colony, `.jj` only keeps a jj on the host from looking further up. */
export async function makeJjFolder({ path }: Workspace): Promise<void> {
  await mkdir(join(path, '.jj'))
  await writeFile(join(path, '.jj/.gitignore'), '/*\n')
  await writeFile(join(path, '.jj/README'), readme)
}

/** An older `.jj` points at a repository that all colonies share. Nothing may run in the colony. */
export async function replaceSharedJj(workspace: Workspace): Promise<void> {
  const folder = join(workspace.path, '.jj')
  const pointer = await unlessMissing(lstat(join(folder, 'repo')))
  if (!pointer?.isFile()) return
  await remove(folder)
  await makeJjFolder(workspace)
}
