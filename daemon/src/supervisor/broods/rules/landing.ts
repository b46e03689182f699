import { inDependencyOrder, withAncestors } from './graph.ts'
import { chosenOf, type Run } from './state.ts'

/** The tasks to merge, in order, each with those that must have landed before it. */
export function landingOrder({ tasks }: Run): { name: string; needs: string[] }[] {
  const plans = tasks.map(({ plan }) => plan)
  const succeeded = tasks.filter(({ state }) => state === 'succeeded')
  const carrierOf = new Map(
    succeeded.flatMap((task) =>
      (chosenOf(task)?.start?.carried ?? []).map((carried) => [carried, task.plan.name] as const),
    ),
  )
  const landing = new Set(
    succeeded.map(({ plan }) => plan.name).filter((name) => !carrierOf.has(name)),
  )
  const landerOf = (name: string): string => {
    const carrier = carrierOf.get(name)
    return carrier === undefined ? name : landerOf(carrier)
  }
  const nodes = plans
    .filter(({ name }) => landing.has(name))
    .map(({ name, needs }) => {
      const ancestors = withAncestors(plans, needs)
      const before = [...ancestors].flatMap((ancestor) => {
        const lander = landerOf(ancestor)
        const comesLater = lander !== ancestor && withAncestors(plans, [lander]).has(name)
        return landing.has(lander) && !comesLater ? lander : []
      })
      return { name, needs: [...new Set(before)] }
    })
  // Two tasks that carry each other's needs have no order, and take their chance at the end.
  return [...new Set([...inDependencyOrder(nodes), ...nodes])]
}
