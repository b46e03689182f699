interface Stacked {
  name: string
  parent: string | null
}

/**
 * Each colony with the number of its ancestors in the list, children right under their parent.
 * A stack takes the place of the first of its colonies.
 */
export function inStackOrder<One extends Stacked>(colonies: One[]): Map<One, number> {
  const byName = new Map(colonies.map((colony) => [colony.name, colony]))
  const children = Map.groupBy(colonies, ({ parent }) => parent)
  const depths = new Map<One, number>()
  const add = (colony: One, depth: number) => {
    if (depths.has(colony)) return
    depths.set(colony, depth)
    for (const child of children.get(colony.name) ?? []) add(child, depth + 1)
  }
  for (const colony of colonies) {
    // A removed parent's name can be taken by its own descendant. A set ends that circle.
    const line = new Set([colony])
    for (const { parent } of line) line.add(byName.get(parent ?? '') ?? colony)
    add([...line].at(-1) ?? colony, 0)
  }
  return depths
}

/** As long as jj prints them. */
export const shortId = (id: string): string => id.slice(0, 8)
