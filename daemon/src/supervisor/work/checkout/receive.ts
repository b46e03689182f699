import { createWriteStream, existsSync } from 'node:fs'
import { mkdir, readdir, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Change } from '../../../contracts/machine/index.ts'
import { addLfsObject, readUserSettings, receivePack } from '../../../shared/git/index.ts'
import { removeTree, type Variables } from '../../../shared/system/index.ts'
import { userGitOf, type Project } from './project.ts'

/** Objects that wait beside the user's own. Unless they are accepted, disposing deletes them. */
export interface Quarantine extends AsyncDisposable {
  /** With these variables, git sees them. */
  variables: Variables
  accept(): Promise<void>
}

/** Copies a commit from the store to the user's repository, which has those in `known`. No ref changes. */
export async function receiveCommit(
  project: Project,
  commit: string,
  known: string[],
): Promise<void> {
  await using objects = await quarantineCommit(project, commit, known)
  await objects.accept()
}

/** As git does for a push, so that a copy that fails halfway leaves nothing behind. */
export async function quarantineCommit(
  project: Project,
  commit: string,
  known: string[],
): Promise<Quarantine> {
  const git = userGitOf(project)
  const objects = await git.text(['rev-parse', '--path-format=absolute', '--git-path', 'objects'])
  // Finishing a merge that was cut off takes the same name, and so clears what that left.
  const dir = join(objects, `tmp_objdir-colony-${commit}`)
  const variables = { GIT_OBJECT_DIRECTORY: dir }
  try {
    await removeTree(dir)
    await mkdir(join(dir, 'info'), { recursive: true })
    await writeFile(join(dir, 'info/alternates'), '..\n')
    await receivePack(git.with(variables), project.store.exportCommit(commit, known))
  } catch (error) {
    await removeTree(dir)
    throw error
  }
  return {
    variables,
    accept: () => moveObjects(dir, objects),
    [Symbol.asyncDispose]: () => removeTree(dir),
  }
}

async function moveObjects(from: string, to: string): Promise<void> {
  for (const folder of (await readdir(from)).filter((name) => name !== 'info')) {
    if (!existsSync(join(to, folder))) {
      await rename(join(from, folder), join(to, folder))
      continue
    }
    // Git takes a pack for complete once its index is there.
    const names = await readdir(join(from, folder))
    names.sort((one, other) => Number(one.endsWith('.idx')) - Number(other.endsWith('.idx')))
    for (const name of names) await rename(join(from, folder, name), join(to, folder, name))
  }
}

/** Puts the content of the LFS files that these changes bring in the user's LFS folder. */
export async function receiveLfsFiles(
  { environment, workspace, store }: Project,
  changes: Change[],
): Promise<void> {
  const ids = await store.listLfsObjects(changes)
  if (ids.length === 0) return
  const { lfsDir } = await readUserSettings(environment, workspace.checkout)
  if (lfsDir === undefined) return
  for (const id of ids) {
    await addLfsObject(lfsDir, id, (draft) =>
      pipeline(store.readLfsObject(id), createWriteStream(draft)),
    )
  }
}
