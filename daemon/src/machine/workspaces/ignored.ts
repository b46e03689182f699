import { randomUUID } from 'node:crypto'
import { mkdir, readdir, rename } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Change, Workspace } from '../../contracts/machine/index.ts'
import {
  ancestorsOf,
  bytePath,
  entryKind,
  joinRecords,
  listFiles,
  readablePath,
  unlessMissing,
  withEmptyIndex,
} from '../../shared/git/index.ts'
import { exactPattern, excludeFromDiffs } from '../dependencies/index.ts'
import { ownExcludes } from '../line/index.ts'
import { gitOnFiles, placesOf, type Store } from '../store/index.ts'

/** The files that one move has put aside because no snapshot has them. */
export class Displaced {
  readonly #root: string
  readonly #dir: string
  #first: string | undefined

  constructor(workspace: Workspace) {
    this.#root = workspace.path
    this.#dir = join(placesOf(workspace).displaced, `${Date.now()}-${randomUUID().slice(0, 4)}`)
  }

  get warnings(): string[] {
    if (this.#first === undefined) return []
    return [
      `Ignored files were in the way, such as ${readablePath(this.#first)}. They are now in ${this.#dir}`,
    ]
  }

  async add(path: string): Promise<void> {
    this.#first ??= path
    await mkdir(bytePath(this.#dir, dirname(path)), { recursive: true })
    await unlessMissing(rename(bytePath(this.#root, path), bytePath(this.#dir, path)))
  }
}

/** No snapshot has the ignored files that are in the way of new ones, so they are moved aside. */
export async function displaceIgnored(
  store: Store,
  workspace: Workspace,
  changes: Change[],
  displaced: Displaced,
) {
  const root = workspace.path
  const going = new Set(changes.filter(({ after }) => after === null).map(({ path }) => path))
  const obstacles = new Set<string>()
  for (const { path } of changes.filter(({ before }) => before === null)) {
    for (let at = path; at !== '.'; at = dirname(at)) {
      if (!going.has(at) && (await entryKind(root, at)) === 'file') obstacles.add(at)
    }
    if ((await entryKind(root, path)) !== 'folder') continue
    const git = gitOnFiles(store, workspace, root, join(placesOf(workspace).dir, 'no-index'))
    const within = ['ls-files', '-z', '--others', '--', `:(literal)${readablePath(path)}`]
    for (const file of await git.records(within)) if (!going.has(file)) obstacles.add(file)
  }

  for (const path of obstacles) await displaced.add(path)
}

/** Undoing a move brings back the ignored files that it put aside, where their places are free again. */
export async function returnDisplaced(
  store: Store,
  workspace: Workspace,
  changes: Change[],
): Promise<void> {
  const { displaced, dir } = placesOf(workspace)
  const moves = ((await unlessMissing(readdir(displaced))) ?? []).sort().reverse()
  const root = workspace.path
  const git = gitOnFiles(store, workspace, root, join(dir, 'no-index'))
  for (const { path } of changes.filter(({ after }) => after === null)) {
    for (const aside of moves.map((name) => join(displaced, name))) {
      if ((await entryKind(aside, path)) !== 'file') continue
      const { exitCode } = await git.attempt(
        ['check-ignore', '-z', '--stdin', '--no-index'],
        joinRecords([`./${path}`]),
      )
      if (exitCode !== 0 || (await entryKind(root, path)) !== 'none') break
      await mkdir(bytePath(root, dirname(path)), { recursive: true })
      await rename(bytePath(aside, path), bytePath(root, path))
      break
    }
  }
}

/** The files and whole folders that are ignored now, beside those of `tree`. */
export function listIgnored(store: Store, workspace: Workspace, tree: string): Promise<string[]> {
  return listBeside(store, workspace, tree, ['--ignored', '--directory'])
}

/**
 * Another `.gitignore` must not make work of what was ignored: it would show in the diff, and the
 * next move would delete it. So those of `ignored` that have come into view are excluded by name.
 */
export async function keepIgnored(
  store: Store,
  workspace: Workspace,
  tree: string,
  ignored: string[],
): Promise<string[]> {
  if (ignored.length === 0) return []
  const entries = new Set(ignored.map((path) => path.replace(/\/$/, '')))
  const entryOf = (path: string) => [...ancestorsOf(path), path].findLast((at) => entries.has(at))
  const exposed = (await listBeside(store, workspace, tree, []))
    .map((path) => path.replace(/\/$/, ''))
    .filter(entryOf)
  if (exposed.length === 0) return []
  // A folder that was ignored as a whole stays so, unless the tree has files in it.
  const tracked = new Set(
    await store.git.records(['ls-tree', '-r', '-d', '-z', '--name-only', tree]),
  )
  const names = [...Map.groupBy(exposed, entryOf)]
    .flatMap(([entry = '', paths]) => (tracked.has(entry) ? paths : [entry]))
    .map(readablePath)
  // No line of an exclude file can spell a line break, or here a byte that is not UTF-8.
  await excludeFromDiffs(
    workspace,
    names.map((name) => exactPattern(name).replace(/[\n\r\uFFFD]/g, '?')),
  )
  return [
    `.gitignore no longer names ${listFiles(names)}. That stays out of the diff, unless it is added with git add -f.`,
  ]
}

function listBeside(
  store: Store,
  workspace: Workspace,
  tree: string,
  flags: string[],
): Promise<string[]> {
  const root = workspace.path
  return withEmptyIndex(gitOnFiles(store, workspace, root, ''), async (git) => {
    await git.bytes(['read-tree', tree])
    return git.records([
      'ls-files',
      '-z',
      '--others',
      '--exclude-standard',
      ...ownExcludes(root),
      ...flags,
    ])
  })
}
