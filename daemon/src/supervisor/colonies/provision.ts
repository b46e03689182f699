import type { LocalFiles, Machine, Spare } from '../../contracts/machine/index.ts'
import { allFinished, requireCheckout } from '../../shared/git/index.ts'
import { declaredPortsOf } from '../../shared/network/index.ts'
import type { Colony } from './colony.ts'
import { watchLimits, type LimitPorts } from './limits.ts'
import { openRelays } from './network/forwards.ts'
import { relaysOf, type NetworkPorts } from './network/network.ts'
import { previewRoutes, siblingRoutes, type RoutePorts } from './network/routes.ts'
import { enter } from './rules/lifecycle.ts'

export type ProvisionPorts = NetworkPorts &
  LimitPorts & {
    machine: Pick<Machine, 'withFiles' | 'sandboxes' | 'setup'>
  }

/** Gives the colony its workspace, sandbox and local files, and leaves it `building`. */
export async function provision(
  colony: Colony,
  signal: AbortSignal,
  ports: ProvisionPorts,
): Promise<void> {
  const { keeper, machine } = ports
  const { id, workspace, withChanges, seedTree, startsOn } = colony.record
  const isNew = colony.record.state === 'spawning'
  const found = isNew ? null : await keeper.call('find', { id }, signal)
  if (found && ['building', 'running'].includes(colony.record.state))
    return connectSandbox(colony, ports)

  colony.enter('provisioning', { ip: null, services: {}, foundPorts: undefined })
  if (found) await keeper.call('destroy', { id, graceMs: 0 })
  requireCheckout(workspace.checkout)
  const localFiles = machine.setup.findLocalFiles(colony.spec)
  const ip = await machine.withFiles(workspace, (files) =>
    files.createWithSandbox(
      colony.spec,
      { withChanges, seedTree, startsOn },
      hostsOf(colony, ports),
    ),
  )
  colony.update({ ip })
  signal.throwIfAborted()
  await connectSandbox(colony, ports)

  await bringLocalFiles(colony, await localFiles, ports)
  colony.enter('building')
}

/** If it fails or is cut short, the colony keeps the spare's workspace and gets a new sandbox. */
export async function takeOver(
  colony: Colony,
  { ip, isInstalled }: Spare,
  ports: ProvisionPorts,
): Promise<boolean> {
  if (colony.record.state !== 'provisioning' || !(await nameSandbox(colony, ports))) return false
  await bringLocalFiles(colony, await ports.machine.setup.findLocalFiles(colony.spec), ports)
  const { setup, services, database } = colony.record.config
  const hasRelays = relaysOf(colony, ports).length > 0
  if (isInstalled && !setup.build && services.length === 0 && !hasRelays && !database) {
    // Nothing is left to do, so one write to the disk takes it through both states.
    const at = ports.now().toISOString()
    const built = { ...colony.record, ...enter(colony.record, 'building', at) }
    colony.update({ ...enter(built, 'running', at), ip, isSetUp: true })
    watchLimits(colony, ports)
  } else {
    colony.enter('building', { ip })
    await connectSandbox(colony, ports)
  }
  return true
}

/** Makes the colony's namespaces around the workspace that it has, and gives their address. */
export function createSandbox(colony: Colony, ports: ProvisionPorts): Promise<string> {
  return ports.machine.sandboxes.create(colony.spec, hostsOf(colony, ports))
}

export async function connectSandbox(colony: Colony, ports: ProvisionPorts): Promise<void> {
  watchLimits(colony, ports)
  await openRelays(colony, ports)
  if (declaredPortsOf(colony.record.config).length > 0) await ports.previews.refresh()
}

/** Lets the colonies of its brood that are up reach a new one. */
export async function introduceToSiblings(colony: Colony, ports: ProvisionPorts): Promise<void> {
  if (declaredPortsOf(colony.record.config).length === 0) return
  for (const sibling of ports
    .siblingsOf(colony)
    .filter(({ record }) => record.goal === 'running')) {
    await ports.machine.sandboxes.setHosts(sibling.spec, hostsOf(sibling, ports))
    // One that is on its way up or down opens its relays by itself, or needs none.
    if (sibling.record.ip !== null) await openRelays(sibling, ports).catch(() => undefined)
  }
}

/** Moves the hostname and the previews of a sandbox that is in use to the colony's present name. */
export async function renameSandbox(colony: Colony, ports: ProvisionPorts): Promise<void> {
  const { id, name } = colony.record
  await ports.machine.sandboxes.setHosts(colony.spec, hostsOf(colony, ports))
  if (await ports.keeper.call('find', { id })) {
    await ports.keeper.call('setHostname', { id, hostname: name })
    await openRelays(colony, ports)
  }

  await ports.previews.refresh()
}

/** Gives a spare's branch and sandbox the colony's name. False if it has been lost since the claim. */
async function nameSandbox(colony: Colony, ports: ProvisionPorts): Promise<boolean> {
  const { id, name, workspace } = colony.record
  try {
    await allFinished([
      ports.keeper.call('setHostname', { id, hostname: name }),
      ports.machine.sandboxes.setHosts(colony.spec, hostsOf(colony, ports)),
      ports.machine.withFiles(workspace, async (files) => {
        await files.updateRefs()
        await files.nameBranch(name)
      }),
    ])
    return true
  } catch {
    return false
  }
}

async function bringLocalFiles(
  colony: Colony,
  found: LocalFiles,
  { machine }: ProvisionPorts,
): Promise<void> {
  const warnings = await machine.withFiles(colony.workspace, (files) =>
    files.bringLocalFiles(colony.spec, found),
  )
  if (warnings.length > 0 || colony.record.warnings.length > 0) colony.update({ warnings })
}

function hostsOf(colony: Colony, ports: RoutePorts): string[] {
  return [...previewRoutes(colony, ports), ...siblingRoutes(colony, ports)].flatMap(
    ({ hosts }) => hosts,
  )
}
