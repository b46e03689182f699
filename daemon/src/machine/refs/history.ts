import { join } from 'node:path'
import {
  readIfPresent,
  remove,
  writeAtomically,
  receivePack,
  packObjects,
  type Git,
} from '../../shared/git/index.ts'
import type { Store } from '../store/index.ts'
import { isSymbolic } from './rules/ref-list.ts'
import type { UserRefs } from './user-refs.ts'

const nearbyCommits = 100

/** The user's tips whose whole history the store has, down to these boundaries. */
interface Copied {
  tips: string[]
  boundaries: string[]
}

/**
 * Gives the store all that the user's refs lead to. The store gets no ref for them: thousands of
 * refs would slow each fetch into it, and so each spawn from a new commit.
 */
export async function copyHistory(store: Store, user: Git, { refs, boundaries }: UserRefs) {
  const tips = new Set(refs.values().filter((value) => !isSymbolic(value)))
  const copied = await readCopied(store)
  const isDeeper = copied?.boundaries.some((commit) => !boundaries.includes(commit))
  // A new store is a copy of the user's objects, so it has nearly all of them.
  const known = new Set(isDeeper ? [] : (copied?.tips ?? (await findPresent(store.git, [...tips]))))
  const missing = tips.difference(known)
  if (copied && missing.size === 0 && known.size === tips.size) return
  if (missing.size > 0) {
    const edges = (await findNearby(user, missing, known)) ?? [
      ...known.intersection(tips),
      ...(await findPresent(user, [...known.difference(tips)])),
    ]
    await receivePack(store.git, packObjects(user, [...missing], edges))
    await addBoundaries(store, boundaries)
  }
  await writeAtomically(noteOf(store), JSON.stringify({ tips: [...tips], boundaries }))
}

/**
 * The known commits just below `tips`, if only a few commits lie between. Git takes longer to leave
 * out thousands of known tips than to pack those few.
 */
async function findNearby(user: Git, tips: Set<string>, known: Set<string>) {
  if (tips.size > nearbyCommits || known.size < nearbyCommits) return undefined
  const listing = await user.text([
    'rev-list',
    '--parents',
    `--max-count=${nearbyCommits}`,
    ...tips,
  ])
  const parents = new Map(
    listing
      .split('\n')
      .map((line) => line.split(' '))
      .map(([commit, ...rest]) => [commit, rest]),
  )
  const reached = new Set(tips)
  for (const commit of reached) {
    const next = known.has(commit) ? [] : parents.get(commit)
    if (!next) return undefined
    for (const parent of next) reached.add(parent)
  }
  return [...reached.intersection(known)]
}

/** Pruning keeps these, as it does all that a note in the store names. */
export async function listUserTips(store: Store): Promise<string[]> {
  return (await readCopied(store))?.tips ?? []
}

export async function findPresent(git: Git, ids: string[]): Promise<string[]> {
  if (ids.length === 0) return []
  const question = ['cat-file', '--buffer', '--batch-check=%(objectname)']
  return (await git.text(question, `${ids.join('\n')}\n`)).match(/^[0-9a-f]+$/gm) ?? []
}

export async function readBoundaries(gitDir: string): Promise<string[]> {
  return (await readIfPresent(join(gitDir, 'shallow')))?.toString().match(/\w+/g) ?? []
}

/** The store's history ends only where it lacks a parent, however short a colony's is. */
export function addBoundaries(store: Store, added: string[]): Promise<void> {
  return store.exclusively(async () => {
    const all = await findPresent(store.git, [
      ...new Set([...(await readBoundaries(store.gitDir)), ...added]),
    ])
    if (all.length === 0) return
    // Unlike `git log`, this shows the parents of a boundary.
    const read = ['cat-file', '--batch=%(objectname)']
    const objects = await store.git.text(read, `${all.join('\n')}\n`)
    const commits = objects.match(/^\w+\ntree \w+\n(parent \w+\n)*/gm) ?? []
    const parentsOf = (commit: string) => commit.match(/(?<=^parent )\w+$/gm) ?? []
    const present = new Set(await findPresent(store.git, commits.flatMap(parentsOf)))
    const ends = commits.filter((commit) => parentsOf(commit).some((id) => !present.has(id)))
    const text = ends.map((commit) => `${/^\w+/.exec(commit)?.[0] ?? ''}\n`).join('')
    const file = join(store.gitDir, 'shallow')
    await (text ? writeAtomically(file, text) : remove(file))
  })
}

const noteOf = ({ gitDir }: Store) => join(gitDir, 'user-tips.json')

async function readCopied(store: Store): Promise<Copied | undefined> {
  const note = await readIfPresent(noteOf(store))
  return note?.length ? (JSON.parse(note.toString()) as Copied) : undefined
}
