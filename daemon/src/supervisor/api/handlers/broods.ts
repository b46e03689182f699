import { mergeBrood, pick, runPlan, spawnAttempts } from '../../broods/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function broodHandlers({ broods }: Daemon) {
  return {
    runBrood: (params, { identity }) => runPlan(broods, { ...params, owner: identity.name }),
    spawnAttempts: (params, { identity }) =>
      spawnAttempts(broods, { ...params, owner: identity.name }),
    broods: () => broods.list(),
    showBrood: ({ name }) => broods.get(name).view,
    waitForBrood: ({ name, timeout }, { signal }) => broods.wait(name, signal, timeout),
    cancelBrood: ({ name }, { signal }) => broods.cancel(name, signal),
    mergeBrood: ({ name }, { signal }) => mergeBrood(broods, name, signal),
    removeBrood: ({ name }) => broods.remove(name),
    pick: ({ name }) => pick(broods, name),
  } satisfies Partial<Handlers>
}
