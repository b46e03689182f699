import {
  mergeBrood,
  pick,
  runPlan,
  spawnAttempts,
  type BroodMergePorts,
  type PickPorts,
  type StartPorts,
} from '../../broods/index.ts'
import type { Daemon, Handlers } from '../daemon.ts'

export function broodHandlers(
  ports: StartPorts & BroodMergePorts & PickPorts & Pick<Daemon, 'broods'>,
) {
  const { broods } = ports
  return {
    runBrood: (params, { identity }) => runPlan({ ...params, owner: identity.name }, ports),
    spawnAttempts: (params, { identity }) =>
      spawnAttempts({ ...params, owner: identity.name }, ports),
    broods: () => broods.list(),
    showBrood: ({ name }) => broods.get(name).view,
    waitForBrood: ({ name, timeout }, { signal }) => broods.wait(name, signal, timeout),
    cancelBrood: ({ name }, { signal }) => broods.cancel(name, signal),
    mergeBrood: ({ name }, { signal }) => mergeBrood(name, signal, ports),
    removeBrood: ({ name }) => broods.remove(name),
    pick: ({ name }) => pick(name, ports),
  } satisfies Partial<Handlers>
}
