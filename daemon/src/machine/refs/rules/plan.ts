import type { RefList } from './ref-list.ts'

interface Sides {
  /** What Colony last wrote to each of the colony's refs. */
  given: RefList
  present: RefList
  wanted: RefList
  /** The branches that are checked out in the colony. */
  inUse: ReadonlySet<string>
}

/** Which of a colony's refs follow the user's. A branch or tag that the agent made or moved does not. */
export function planRefs({ given, present, wanted, inUse }: Sides) {
  const changes = new Map<string, string | undefined>()
  const nextGiven = new Map(given)
  let isWaiting = false
  const consider = (name: string, to: string | undefined) => {
    const [was, is] = [given.get(name), present.get(name)]
    if (was === to) return
    const isAgents = is !== undefined && is !== was && !name.startsWith('refs/remotes/')
    if (isAgents) return
    if (inUse.has(name)) return void (isWaiting = true)
    if (is === undefined && to !== undefined && clashes(name)) return
    if (is !== to) changes.set(name, to)
    if (to === undefined) nextGiven.delete(name)
    else nextGiven.set(name, to)
  }

  let folders: Set<string> | undefined
  const stays = (name: string) => present.has(name) && !(changes.has(name) && !changes.get(name))
  /** Git cannot have both `fix` and `fix/login`. */
  const clashes = (name: string) => {
    folders ??= new Set([...present.keys()].filter(stays).flatMap(foldersOf))
    return folders.has(name) || foldersOf(name).some(stays)
  }

  // Deletions come first, since they make room.
  for (const name of given.keys()) if (!wanted.has(name)) consider(name, undefined)
  for (const [name, to] of wanted) consider(name, to)
  return { changes, nextGiven, isWaiting }
}

function foldersOf(name: string): string[] {
  return [...name.matchAll(/\//g)].slice(2).map(({ index }) => name.slice(0, index))
}
