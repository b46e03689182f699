interface Node {
  name: string
  needs: readonly string[]
}

/** Each after all that it needs, and otherwise in the given order. A cycle's nodes are left out. */
export function inDependencyOrder<Task extends Node>(tasks: readonly Task[]): Task[] {
  const ordered = new Map<string, Task>()
  for (let size = -1; size < ordered.size;) {
    size = ordered.size
    for (const task of tasks) {
      if (task.needs.every((need) => ordered.has(need))) ordered.set(task.name, task)
    }
  }
  return [...ordered.values()]
}

/** These tasks and all that they need, however indirectly. */
export function withAncestors(tasks: readonly Node[], names: readonly string[]): Set<string> {
  const needsOf = new Map(tasks.map(({ name, needs }) => [name, needs]))
  const found = new Set(names)
  for (const name of found) for (const need of needsOf.get(name) ?? []) found.add(need)
  return found
}

/** The names round one cycle, with the first again at the end. Every need must be a task. */
export function findCycle(tasks: readonly Node[]): string[] | undefined {
  const stuck = new Map(tasks.map((task) => [task.name, task]))
  for (const { name } of inDependencyOrder(tasks)) stuck.delete(name)
  const path: string[] = []
  let [name] = stuck.keys()
  for (; name !== undefined && !path.includes(name); name = next(name)) path.push(name)
  return name === undefined ? undefined : [...path.slice(path.indexOf(name)), name]

  function next(from: string) {
    return stuck.get(from)?.needs.find((need) => stuck.has(need))
  }
}
