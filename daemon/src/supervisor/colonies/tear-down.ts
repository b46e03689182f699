import { ColonyError } from '#proto'
import type { AgentLink } from '../../contracts/agent-daemon/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { Previews } from '../previews/index.ts'
import type { Colony } from './colony.ts'
import { startDatabase, stopDatabase, type DatabasePorts } from './database.ts'
import { previewSockets } from './network/network.ts'
import { connectSandbox, createSandbox, type ProvisionPorts } from './provision.ts'
import { endServices, stopGraceMs } from './services/services.ts'
import { runStep, type SetupPorts } from './setup.ts'

export type TearDownPorts = ProvisionPorts &
  SetupPorts &
  DatabasePorts & {
    agents: Pick<AgentLink, 'release'>
    machine: Pick<Machine, 'refs'>
    previews: Pick<Previews, 'forgetSockets'>
  }

const teardownTimeoutMs = 60_000

/** Ends the colony's agent, processes, relays and routes. Its files stay. */
export async function stop(colony: Colony, ports: TearDownPorts): Promise<void> {
  const { agents, keeper, machine, previews } = ports
  if (colony.record.state !== 'stopped') colony.enter('stopping')
  await agents.release(colony.id)
  await stopDatabase(colony, () => endServices(colony, ports), ports)
  await keeper.call('destroy', { id: colony.id, graceMs: stopGraceMs })
  await machine.refs.unfollow(colony.workspace)
  await machine.setup.mendDependencies(colony.id)
  colony.enter('stopped', { ip: null, services: {} })
  await previews.refresh()
}

/** Stops the colony and puts its work away, from where `restore` can bring it back. */
export async function remove(colony: Colony, ports: TearDownPorts): Promise<void> {
  await runTeardown(colony, ports)
  await stop(colony, ports)
  await ports.previews.forgetSockets(previewSockets(colony, ports).map(({ socket }) => socket))
  await ports.machine.withFiles(colony.workspace, (files) => files.retire())
  colony.update({ removedAt: ports.now().toISOString() })
}

/** A teardown that fails is noted. It does not keep the colony alive. */
export async function runTeardown(colony: Colony, ports: TearDownPorts): Promise<void> {
  const { config, isSetUp, ip } = colony.record
  if (config.setup.teardown && isSetUp) {
    try {
      if (ip === null) await createSandbox(colony, ports).then(() => connectSandbox(colony, ports))
      const signal = AbortSignal.timeout(teardownTimeoutMs)
      await startDatabase(colony, signal, ports)
      await runStep(colony, 'teardown', signal, ports)
    } catch (error) {
      await colony.note(`Teardown failed: ${ColonyError.from(error).message}`)
    }
  }
  colony.update({ isSetUp: false })
}
