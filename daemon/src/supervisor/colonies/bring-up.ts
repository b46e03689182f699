import { ColonyError } from '#proto'
import { bringLocalFiles, findLocalFiles } from '../../machine/local-files/index.ts'
import { deliverPendingPrompt } from '../conversations/index.ts'
import type { Colony } from './colony.ts'
import { startDatabase } from './database.ts'
import { build, installDependencies } from './install.ts'
import { watchLimits } from './limits.ts'
import { relaysOf } from './network/network.ts'
import { catchUpGit } from './own-git.ts'
import {
  connectSandbox,
  nameSandbox,
  provideWorkspaceAndSandbox,
  type Handover,
} from './provision.ts'
import { enter } from './rules/lifecycle.ts'
import { startServices } from './services/services.ts'
import { updateToolset } from './toolset.ts'

/**
 * Takes a colony from wherever it is to `running`. Every step can be repeated, so the same code
 * spawns, starts, and carries on after a crash.
 */
export async function bringUp(colony: Colony, signal: AbortSignal, handover?: Handover) {
  if (colony.record.awaitedParent) await requireWholeFork(colony)
  const isTakenOver = handover && (await takeOver(colony, handover))
  if (!isTakenOver) await provision(colony, signal)
  if (colony.record.state === 'building') {
    if (!isTakenOver) await updateToolset(colony, signal)
    await startDatabase(colony, signal)
    if (!colony.record.isSetUp) await setUp(colony, signal, isTakenOver && handover.isInstalled)
    await startServices(colony, signal)
    signal.throwIfAborted()
    colony.enter('running', { isSetUp: true })
  }
  await deliverPendingPrompt(colony)
}

async function requireWholeFork(colony: Colony): Promise<void> {
  // A copy that is still under way holds this queue.
  const { name, awaitedParent } = await colony.files.run(() => colony.record)
  if (!awaitedParent) return
  throw new ColonyError(
    'wrong_state',
    `The fork was cut off before all of ${awaitedParent} was copied.`,
    {
      hint: `Fork again: colony rm ${name} && colony fork ${awaitedParent} ${name}`,
    },
  )
}

/** If it fails or is cut short, the colony keeps the spare's workspace and gets a new sandbox. */
async function takeOver(colony: Colony, { ip, isInstalled, envFiles }: Handover): Promise<boolean> {
  if (colony.record.state !== 'provisioning' || !(await nameSandbox(colony))) return false
  await bringLocalFiles(colony, await findLocalFiles(colony, envFiles))
  const { setup, services, database } = colony.record.config
  const hasRelays = relaysOf(colony).length > 0
  if (isInstalled && !setup.build && services.length === 0 && !hasRelays && !database) {
    // Nothing is left to do, so one write to the disk takes it through both states.
    const at = new Date().toISOString()
    const built = { ...colony.record, ...enter(colony.record, 'building', at) }
    colony.update({ ...enter(built, 'running', at), ip, isSetUp: true })
    watchLimits(colony)
  } else {
    colony.enter('building', { ip })
    await connectSandbox(colony)
  }
  return true
}

async function provision(colony: Colony, signal: AbortSignal): Promise<void> {
  const { keeper } = colony.context
  const isNew = colony.record.state === 'spawning'
  const found = isNew ? null : await keeper.call('find', { id: colony.id }, signal)
  if (found && ['building', 'running'].includes(colony.record.state)) return connectSandbox(colony)

  colony.enter('provisioning', { ip: null, services: {}, foundPorts: undefined })
  if (found) await keeper.call('destroy', { id: colony.id, graceMs: 0 })
  const localFiles = findLocalFiles(colony)
  colony.update({ ip: await provideWorkspaceAndSandbox(colony) })
  signal.throwIfAborted()
  await connectSandbox(colony)
  if (!isNew) await colony.files.run(() => catchUpGit(colony))
  await bringLocalFiles(colony, await localFiles)
  colony.enter('building')
}

async function setUp(colony: Colony, signal: AbortSignal, isInstalled = false): Promise<void> {
  const { setup, services } = colony.record.config
  if (!isInstalled) await installDependencies(colony, signal)
  if (setup.build) await build(colony, setup.build, signal)
  // With no service to wait for, it is stored together with `running`.
  if (services.length > 0) colony.update({ isSetUp: true })
}
