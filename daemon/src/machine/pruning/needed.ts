import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Workspace } from '../../contracts/machine/index.ts'
import { idsIn, toolFailure, type Git } from '../../shared/git/index.ts'
import { readOrEmpty } from '../../shared/system/index.ts'
import { withOwnObjects } from '../line/index.ts'
import { GitFolder } from '../refs/index.ts'
import { placesOf, submoduleOf, type Store } from '../store/index.ts'
import { findUnusedJj, sharedJjRefs } from './shared-jj.ts'

/** A store, its workspaces, and the objects that the supervisor's records name. */
export interface PruneScope {
  store: Store
  listWorkspaces: () => Workspace[]
  named: string[]
}

/** In a `.git`, these name no object, or are read in another way. */
const withoutIds = /^(objects|lfs|hooks|modules|rr-cache|index|sharedindex\..*)$/

/**
 * Finds those of some objects that anything leads to. Colonies borrow the store's objects, so their
 * own gits count too. If one of those cannot be read, the search fails, and so nothing is deleted.
 */
export class NeededObjects {
  /** Those that have not been found so far. */
  readonly rest: Set<string>
  readonly #scope: PruneScope
  /** The store has each of these, and all that they lead to has been found. */
  readonly #storeRoots = new Set<string>()
  /** By the workspace's id. */
  readonly #ownRoots = new Map<string, Set<string>>()

  constructor(scope: PruneScope, ids: Set<string>) {
    this.#scope = scope
    this.rest = new Set(ids)
  }

  /** Gives those that no earlier call has found, as lines for `git pack-objects`. */
  async findMore(): Promise<string[]> {
    const { store, listWorkspaces, named } = this.#scope
    const workspaces = listWorkspaces()
    const wanted = new Set([
      ...named,
      ...store.inUse.ids,
      ...(await listRefTips(store, workspaces)),
      ...[store.gitDir, ...workspaces.map((one) => placesOf(one).dir)].flatMap(idsInNotes),
    ]).difference(this.#storeRoots)
    const question = ['cat-file', '--buffer', '--batch-check=%(objectname)']
    const answers = await store.git.text(question, [...wanted, ''].join('\n'))
    const roots = new Set(answers.match(/^\w+$/gm))
    const found = [await this.#walk(store.git, roots)]
    for (const id of roots) this.#storeRoots.add(id)
    for (const workspace of workspaces) {
      const { retired, unfinished, manifest } = placesOf(workspace)
      const path = existsSync(retired) ? retired : workspace.path
      if (existsSync(unfinished)) continue
      // It may only have been moved, and would need what it borrows when it is put back.
      if (existsSync(manifest) && ![path, retired, workspace.path].some(existsSync))
        throw new Error(`${workspace.path} is missing.`)
      found.push(await this.#searchOwnGit({ ...workspace, path }))
    }
    return found.flat()
  }

  async #searchOwnGit(workspace: Workspace): Promise<string[]> {
    const { id, path } = workspace
    const folder = new GitFolder(path)
    if (folder.stat('reftable')) throw new Error(`The refs in ${folder.path} cannot be read.`)
    if (!folder.stat('objects')) return []
    const { store } = this.#scope
    const git = withOwnObjects(store.git, path)
    // The index comes first, since a commit takes a file from there to a ref.
    const staged = await listStaged(git, folder)
    const found = [staged.filter((object) => this.rest.delete(object))]
    const walked = this.#ownRoots.get(id) ?? new Set()
    const ids = [...idsInFolder(folder, '.'), ...(await idsInCheckpoints(store, workspace))]
    const roots = new Set(ids).difference(walked).difference(this.#storeRoots)
    found.push(await this.#walk(git, roots))
    this.#ownRoots.set(id, walked.union(roots))

    const submodules = readOrEmpty(placesOf(workspace).submodulePaths).split('\0').filter(Boolean)
    for (const at of submodules) found.push(await this.#searchOwnGit(submoduleOf(workspace, at)))
    return found.flat()
  }

  async #walk(git: Git, roots: Set<string>): Promise<string[]> {
    if (roots.size === 0) return []
    const walk = git.start([
      'rev-list',
      '--objects',
      '--missing=allow-any',
      '--ignore-missing',
      '--stdin',
    ])
    walk.stdin.end([...roots, ...[...this.#storeRoots].map((id) => `^${id}`), ''].join('\n'))
    const found = []
    for await (const line of createInterface({ input: walk.stdout }))
      if (this.rest.delete(line.split(' ', 1)[0] ?? '')) found.push(line)
    const { failed, stderr } = await walk
    if (failed) throw toolFailure('git', stderr)
    return found
  }
}

async function listRefTips(store: Store, workspaces: Workspace[]): Promise<string[]> {
  const listing = await store.git.text(['for-each-ref', '--format=%(refname) %(objectname)'])
  const isJjUnused = findUnusedJj(store, workspaces) !== undefined
  const rows = listing.split('\n').filter((row) => !(isJjUnused && row.startsWith(sharedJjRefs)))
  return rows.flatMap((row) => row.split(' ')[1] ?? [])
}

/** A rewind puts back the merge or rebase that was under way, which a checkpoint has as text. */
async function idsInCheckpoints(store: Store, workspace: Workspace): Promise<string[]> {
  const { checkpointRefs } = placesOf(workspace)
  const commits = await store.git.text(['for-each-ref', '--format=%(raw)', checkpointRefs])
  return idsIn(commits.match(/^colony [^\n]*/gm)?.join('\n') ?? '')
}

async function listStaged(git: Git, folder: GitFolder): Promise<string[]> {
  const indexes = [
    'index',
    ...folder.list('worktrees').map(({ name }) => `worktrees/${name}/index`),
  ]
  // The second finds the trees that an index remembers.
  const listings = [
    ['ls-files', '--stage', '--resolve-undo'],
    ['rev-list', '--objects', '--indexed-objects', '--missing=allow-any', '--ignore-missing'],
  ]
  const ids = []
  for (const index of indexes.filter((name) => folder.stat(name)?.isFile())) {
    const withIndex = git.with({ GIT_INDEX_FILE: join(folder.path, index) })
    for (const listing of listings) ids.push(idsIn(await withIndex.text(listing)))
  }
  return ids.flat()
}

/** Refs, reflogs, the stash, and the state of a rebase or a merge are all text with ids in it. */
function idsInFolder(folder: GitFolder, dir: string): string[] {
  const names = folder.list(dir).filter(({ name }) => dir !== '.' || !withoutIds.test(name))
  // `git pack-refs` deletes a loose ref only after it has packed it.
  const entries = names.toSorted(
    (one, other) => Number(other.isDirectory()) - Number(one.isDirectory()),
  )
  return entries.flatMap((entry) => {
    const name = join(dir, entry.name)
    return entry.isDirectory() ? idsInFolder(folder, name) : idsIn(folder.read(name) ?? '')
  })
}

function idsInNotes(dir: string): string[] {
  const names = existsSync(dir) ? readdirSync(dir) : []
  return names
    .filter((name) => /\.json|^own-git-base$/.test(name))
    .flatMap((name) => idsIn(readOrEmpty(join(dir, name))))
}
