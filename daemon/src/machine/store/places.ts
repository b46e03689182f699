import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import type { Workspace } from '../../contracts/machine/index.ts'
import { shortHash } from '../../shared/system/index.ts'

/** What the store keeps about one workspace, out of the agent's reach. */
export function placesOf({ id, store }: Workspace) {
  const dir = join(store, 'workspaces', id)
  return {
    dir,
    /** Exists while the workspace is being made. Only then may its folder be thrown away. */
    unfinished: join(dir, 'unfinished'),
    /** What the supervisor needs to make the colony's record again. */
    manifest: join(dir, 'colony.json'),
    /** Marks a spare or a temporary workspace. It means nothing beside a manifest. */
    spareMark: join(dir, 'spare'),
    excludes: join(dir, 'excludes'),
    attributes: join(dir, 'attributes'),
    gitConfig: join(dir, 'git-config'),
    /** The paths of the submodules at the spawn. Those that were filled have places of their own. */
    submodulePaths: join(dir, 'submodule-paths'),
    privateFiles: join(dir, 'private-files'),
    /** That commit as a git index, which spares us from reading unchanged files again. */
    statCache: join(dir, 'stat-cache'),
    /** Which commit that is. Without this note, the index is made again. */
    statCacheNote: join(dir, 'stat-cache.json'),
    scratchIndex: join(dir, 'index'),
    /** Which commits are the work of others, and what has been merged. See machine/line. */
    line: join(dir, 'line.json'),
    /** In a workspace of release 0.1: the base that its own `.git` was last moved to. */
    ownGitBase: join(dir, 'own-git-base'),
    /** Which branch of its `.git` Colony made for it. */
    ownBranch: join(dir, 'own-branch.json'),
    /** The user's refs and settings as they were last written to its `.git`. */
    givenRefs: join(dir, 'given-refs.json'),
    givenSettings: join(dir, 'given-settings.json'),
    /** The move that is being carried out. */
    move: join(dir, 'move.json'),
    /** The files that it is about to put in place, and those that they have replaced. */
    incoming: join(dir, 'incoming'),
    replaced: join(dir, 'replaced'),
    /** Ignored files that were in a move's way. */
    displaced: join(dir, 'displaced'),
    /** With a time added: a `.git` that a rescue has replaced, since it lacked what it had borrowed. */
    brokenGit: join(dir, 'broken-git-'),
    retired: join(dir, 'retired'),
    /** A folder of the retired workspace, while it is being deleted. */
    discarded: join(dir, 'discarded'),
    /** The files that were deleted from the retired folder because the base has them. */
    freedFiles: join(dir, 'freed-files'),
    /** Their modes, in the same order. */
    freedModes: join(dir, 'freed-modes.json'),
    /** Each keeps alive a commit that the line's notes name. */
    markRefs: `refs/colony/${id}/marks`,
    /** HEAD at the last look, which is where a scan starts from. */
    baseRef: `refs/colony/${id}/base`,
    /** Its files when its task in a brood ended. */
    taskRef: `refs/colony/${id}/task`,
    checkpointRefs: `refs/colony/${id}/checkpoints`,
  }
}

/** A submodule is kept like a workspace, in the same store and within its parent's places. */
export function submoduleOf({ id, checkout, path, store }: Workspace, at: string): Workspace {
  const name = shortHash(at, 12)
  return {
    id: `${id}/submodules/${name}`,
    checkout: join(checkout, at),
    path: join(path, at),
    store,
  }
}

export const isSubmodule = ({ id }: Workspace): boolean => id.includes('/submodules/')

export function stageOf(workspace: Workspace): 'unmade' | 'live' | 'retired' {
  const { unfinished, retired } = placesOf(workspace)
  if (existsSync(retired)) return 'retired'
  return existsSync(workspace.path) && !existsSync(unfinished) ? 'live' : 'unmade'
}

/** The ids of all the workspaces of which a store has anything. */
export function workspaceIdsIn(store: string): string[] {
  const folders = [join(store, 'workspaces'), join(store, 'git/refs/colony')]
  return [...new Set(folders.flatMap((dir) => (existsSync(dir) ? readdirSync(dir) : [])))]
}
