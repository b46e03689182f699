import { recordPart, type Colonies, type Colony } from '../../colonies/index.ts'
import type { StateDb } from '../../state/index.ts'
import { mergesOf } from '../merge/record.ts'

export interface Parent {
  id: string
  name: string
  /** The parent's merges so far when the colony last took its work. A later one ends the stack. */
  earlierMerges: string[]
}

export interface StackRecord {
  /** The colony that it was spawned on, until it has followed that one to the target. */
  parent?: Parent
}

export const stack = recordPart<StackRecord>()

export const parentOf = (colony: Pick<Colony, 'record'>) => stack.of(colony).parent

export function asParent(colony: Colony): Parent {
  const { landings = [] } = mergesOf(colony)
  return { id: colony.id, name: colony.record.name, earlierMerges: landings.map(({ to }) => to) }
}

/** Keeps each parent's name up to date in its children. */
export function followRenames({
  db,
  colonies,
}: {
  db: Pick<StateDb, 'follow'>
  colonies: Pick<Colonies, 'all' | 'byId'>
}): void {
  const look = () => {
    for (const child of colonies.all()) {
      const parent = parentOf(child)
      const name = parent && colonies.byId(parent.id)?.record.name
      if (parent && name && name !== parent.name)
        stack.observe(child, { parent: { ...parent, name } })
    }
  }
  const names = new Map<string, string>()
  look()
  db.follow((event) => {
    if (event.type === 'colony_removed') names.delete(event.colonyId)
    if (event.type !== 'colony_changed' || names.get(event.colony.id) === event.colony.name) return
    names.set(event.colony.id, event.colony.name)
    // A colony's first event comes just before it can be found.
    setImmediate(look)
  })
}

/** The commits with which a parent has landed since its child last took its work. */
export function mergesSince({ earlierMerges }: Parent, parent: Pick<Colony, 'record'>): string[] {
  return (mergesOf(parent).landings ?? [])
    .map(({ to }) => to)
    .filter((to) => !earlierMerges.includes(to))
}
