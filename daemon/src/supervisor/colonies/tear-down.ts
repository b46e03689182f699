import { rm } from 'node:fs/promises'
import { ColonyError } from '#proto'
import { markerOf } from '../previews/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import type { Colony } from './colony.ts'
import { startDatabase, stopDatabase } from './database.ts'
import { previewSockets } from './network/network.ts'
import { connectSandbox, createSandbox } from './provision.ts'
import { endServices, stopGraceMs } from './services/services.ts'
import { runStep } from './steps.ts'

const teardownTimeoutMs = 60_000

/** Ends the colony's agent, processes, relays and routes. Its files stay. */
export async function stop(colony: Colony): Promise<void> {
  const { agents, keeper, previews } = colony.context
  if (colony.record.state !== 'stopped') colony.enter('stopping')
  await agents.release(colony.id)
  await stopDatabase(colony, () => endServices(colony))
  await keeper.call('destroy', { id: colony.id, graceMs: stopGraceMs })
  await colony.context.dependencies.mendFor(colony.record.workspace.id)
  colony.enter('stopped', { ip: null, services: {} })
  await previews.refresh()
}

/** Stops the colony and puts its work away, from where `restore` can bring it back. */
export async function remove(colony: Colony): Promise<void> {
  await runTeardown(colony)
  await stop(colony)
  await removeTree(colony.dirs.tmp)
  // A keeper that was killed could not remove these.
  for (const { socket } of previewSockets(colony)) {
    for (const path of [socket, markerOf(socket)]) await rm(path, { force: true })
  }
  await colony.files.run(() => colony.context.workspaces.retire(colony.record.workspace))
  colony.update({ removedAt: new Date().toISOString() })
}

/** A teardown that fails is noted. It does not keep the colony alive. */
export async function runTeardown(colony: Colony): Promise<void> {
  const { config, isSetUp, ip } = colony.record
  if (config.setup.teardown && isSetUp) {
    try {
      if (ip === null) await createSandbox(colony).then(() => connectSandbox(colony))
      const signal = AbortSignal.timeout(teardownTimeoutMs)
      await startDatabase(colony, signal)
      await runStep(colony, 'teardown', config.setup.teardown, signal)
    } catch (error) {
      await colony.note(`Teardown failed: ${ColonyError.from(error).message}`)
    }
  }
  colony.update({ isSetUp: false })
}
