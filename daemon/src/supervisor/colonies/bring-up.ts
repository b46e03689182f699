import { ColonyError } from '#proto'
import type { ColonyFiles, Machine, Spare } from '../../contracts/machine/index.ts'
import type { Colony } from './colony.ts'
import { startDatabase, type DatabasePorts } from './database.ts'
import { provision, takeOver, type ProvisionPorts } from './provision.ts'
import { followRename, type RenamePorts } from './rename.ts'
import { startServices, type ServicePorts } from './services/services.ts'
import { setUp, updateToolset, type SetupPorts } from './setup.ts'

export type BringUpPorts = RenamePorts &
  SetupPorts &
  DatabasePorts &
  ServicePorts & {
    /** Runs each time that a colony has come up, as the last step. */
    onRunning(colony: Colony): Promise<void>
  }

/**
 * Takes a colony from wherever it is to `running`. Every step can be repeated, so the same code
 * spawns, starts, and carries on after a crash.
 */
export async function bringUp(
  colony: Colony,
  signal: AbortSignal,
  ports: BringUpPorts,
  spare?: Spare,
) {
  if (colony.record.awaitedParent) await requireWholeFork(colony, ports)
  const isTakenOver = spare && (await takeOver(colony, spare, ports))
  if (!isTakenOver) await provision(colony, signal, ports)
  await followRename(colony, ports)
  if (colony.record.state === 'building') {
    if (!isTakenOver) await updateToolset(colony, signal, ports)
    await startDatabase(colony, signal, ports)
    if (!colony.record.isSetUp) await setUp(colony, signal, ports, isTakenOver && spare.isInstalled)
    await startServices(colony, signal, ports)
    signal.throwIfAborted()
    colony.enter('running', { isSetUp: true })
  }
  await ports.onRunning(colony)
}

/** Holds a new fork's files while `fill` copies its parent's. Until that has ended, it cannot come up. */
export function fillFork(
  fork: Colony,
  machine: Pick<Machine, 'withFiles'>,
  fill: (files: ColonyFiles) => Promise<void>,
): Promise<void> {
  return machine.withFiles(fork.workspace, async (files) => {
    fork.enter('provisioning')
    await fill(files)
    fork.update({ awaitedParent: undefined })
  })
}

async function requireWholeFork(colony: Colony, { machine }: ProvisionPorts): Promise<void> {
  // A copy that is still under way holds the lock.
  const { name, awaitedParent } = await machine.withFiles(colony.workspace, () => colony.record)
  if (!awaitedParent) return
  throw new ColonyError(
    'wrong_state',
    `The fork was cut off before all of ${awaitedParent} was copied.`,
    {
      hint: `Fork again: colony rm ${name} && colony fork ${awaitedParent} ${name}`,
    },
  )
}
