import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { bytePath, joinRecords, splitRecords } from '../../shared/git/index.ts'
import { gitOnFiles, placesOf, type Store } from '../store/index.ts'

export const neverWatched = new Set(['.git', '.jj', 'node_modules'])

/** Each level of new folders takes a git process. Deeper ones are in diffs, but are not watched. */
const maxNewLevels = 40

/**
 * Visits the folders that can hold work: those that git does not ignore, and those in `tracked`.
 * Each is visited before it is read, so a watch that `visit` sets misses nothing.
 */
export async function walkFolders(
  store: Store,
  workspace: Workspace,
  tracked: Set<string>,
  visit: (folder: string) => void,
): Promise<void> {
  for (let ahead = ['.'], round = 0; ahead.length > 0 && round < maxNewLevels; round++) {
    const doubtful: string[] = []
    for (let folder; (folder = ahead.pop()) !== undefined;) {
      visit(folder)
      for (const path of await listFolders(workspace.path, folder)) {
        if (tracked.has(path)) ahead.push(path)
        else doubtful.push(path)
      }
    }
    const ignored = await findIgnored(store, workspace, doubtful, ['--no-index'])
    ahead = doubtful.filter((path) => !ignored.has(path))
  }
}

/** A file that the base has is not ignored, unless `flags` say so. */
export async function findIgnored(
  store: Store,
  workspace: Workspace,
  paths: string[],
  flags: string[] = [],
): Promise<Set<string>> {
  if (paths.length === 0) return new Set()
  const git = gitOnFiles(store, workspace, workspace.path, placesOf(workspace).statCache)
  // Without `./`, git would take a leading colon for a pattern's magic.
  const input = joinRecords(paths.map((path) => `./${path}`))
  // Git gives up at a path in a submodule or beyond a link. The rest then count as not ignored.
  const { stdout } = await git.attempt(['check-ignore', '-z', '--stdin', ...flags], input)
  return new Set(splitRecords(stdout).map((path) => path.slice('./'.length)))
}

async function listFolders(root: string, folder: string): Promise<string[]> {
  const options = { withFileTypes: true, encoding: 'latin1' } as const
  // A folder that has gone or is closed to us holds nothing for git either.
  const entries = await readdir(bytePath(root, folder), options).catch(() => [])
  return entries
    .filter((entry) => entry.isDirectory() && !neverWatched.has(entry.name))
    .map(({ name }) => join(folder, name))
}
