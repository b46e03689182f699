import type { Spare } from '../../contracts/machine/index.ts'
import type { ServiceConfig } from '../../shared/config/index.ts'
import { bringUp, type BringUpPorts } from './bring-up.ts'
import type { Colony } from './colony.ts'
import { superviseDatabase } from './database.ts'
import { failureOf } from './failures.ts'
import { watchLimits } from './limits.ts'
import { followRename } from './rename.ts'
import { awaitRestart, endForRestart } from './services/restart.ts'
import { endServices, superviseService } from './services/services.ts'
import { remove, runTeardown, stop, type TearDownPorts } from './tear-down.ts'

/** What an actor can do to its colony. The actor decides which, and when. */
export type LifecycleSteps = ReturnType<typeof lifecycleSteps>

export function lifecycleSteps(ports: BringUpPorts & TearDownPorts) {
  return {
    bringUp: (colony: Colony, signal: AbortSignal, spare?: Spare) =>
      bringUp(colony, signal, ports, spare),
    stop: (colony: Colony) => stop(colony, ports),
    remove: (colony: Colony) => remove(colony, ports),
    followRename: (colony: Colony) => followRename(colony, ports),
    runTeardown: (colony: Colony) => runTeardown(colony, ports),
    failureOf: (colony: Colony, cause: unknown) => failureOf(colony, cause, ports),
    watchLimits: (colony: Colony) => watchLimits(colony, ports),
    awaitSandboxEnd: ({ id }: Colony, signal: AbortSignal) =>
      ports.keeper.call('awaitEnd', { id }, signal),
    superviseDatabase: (colony: Colony, signal: AbortSignal) =>
      superviseDatabase(colony, signal, ports),
    superviseService: (colony: Colony, service: ServiceConfig, signal: AbortSignal) =>
      superviseService(colony, service, signal, ports),
    endServices: (colony: Colony) => endServices(colony, ports),
    endForRestart: (colony: Colony, service: ServiceConfig, signal: AbortSignal) =>
      endForRestart(colony, service, signal, ports),
    awaitRestart: (colony: Colony, service: string, signal: AbortSignal) =>
      awaitRestart(colony, service, signal, ports),
  }
}
