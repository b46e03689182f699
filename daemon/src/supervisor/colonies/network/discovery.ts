import { setTimeout as delay } from 'node:timers/promises'
import { domainsOf, type PreviewAddress, type Visit } from '../../previews/index.ts'
import type { Colony } from '../colony.ts'
import { choosePorts } from '../rules/found-ports.ts'
import { foundPortsOf } from '../rules/record.ts'
import { setRelays } from './forwards.ts'
import { knownPortsOf, previewSockets, type NetworkPorts } from './network.ts'

/** The pauses between looks after a colony's last activity: a server may take a while to listen. */
const pausesMs = [500, 1500, 5000, 10_000]
const activityPauseMs = 1000

const firstSeenMs = new WeakMap<Colony, Map<number, number>>()

/**
 * Gives previews to ports that nobody declared. The kernel announces no new listener and polling
 * would cost idle colonies CPU, so a colony is looked at only for a while after it did something.
 */
export async function discoverPorts(
  colonies: { byId(id: string): Colony | undefined },
  ports: NetworkPorts,
): Promise<never> {
  const timers = new WeakMap<Colony, NodeJS.Timeout>()
  const schedule = (colony: Colony, [pauseMs, ...laterMs]: number[]) => {
    clearTimeout(timers.get(colony))
    if (pauseMs === undefined) return
    const look = () => {
      schedule(colony, laterMs)
      void lookForPorts(colony, ports)
    }
    timers.set(colony, setTimeout(look, pauseMs).unref())
  }
  for (let after = 0; ;) {
    const nothing = { ids: [], tick: 0 }
    const { ids, tick } = await ports.keeper.call('awaitActivity', { after }).catch(() => nothing)
    after = tick
    for (const colony of ids.flatMap((id) => colonies.byId(id) ?? [])) schedule(colony, pausesMs)
    await delay(activityPauseMs)
  }
}

/** Someone has asked for a preview and reached no app. */
export async function visitPreview(
  colony: Colony | undefined,
  address: PreviewAddress,
  ports: NetworkPorts,
): ReturnType<Visit> {
  if (!colony || !domainsOf(colony.record.config.dns.enabled).includes(address.domain)) return
  await lookForPorts(colony, ports, address.port)
  const isOpen =
    isUp(colony) && previewSockets(colony, ports).some(({ port }) => port === address.port)
  return { colony: colony.view, isOpen }
}

/** Brings the colony's undeclared previews up to date. If that fails, they stay as they were. */
export async function lookForPorts(
  colony: Colony,
  ports: NetworkPorts,
  asked?: number,
): Promise<void> {
  const { previews, log } = ports
  try {
    const isFirst = await colony.relayChanges.run(() => updatePorts(colony, asked, ports))
    if (isFirst) await previews.refresh()
  } catch (error) {
    log.debug({ err: error, colony: colony.record.name }, 'looking for ports failed')
  }
}

/** True when this sandbox has its first such port, and so may need a route. */
async function updatePorts(
  colony: Colony,
  asked: number | undefined,
  ports: NetworkPorts,
): Promise<boolean> {
  if (!isUp(colony)) return false
  const listening = await ports.keeper.call('listPorts', { id: colony.id })
  if (!isUp(colony)) return false
  const known = knownPortsOf(colony, ports)
  const undeclared = listening.filter((port) => !known.has(port))
  const before = foundPortsOf(colony.record)
  const foundPorts = choosePorts({ agesMs: agesOf(colony, undeclared), before, asked })
  if (foundPorts.join() === before.join()) return false
  const isFirst = colony.record.foundPorts === undefined
  colony.observe({ foundPorts })
  await setRelays(colony, colony.record.forwards, ports)
  return isFirst
}

function agesOf(colony: Colony, ports: number[]): Map<number, number> {
  const nowMs = performance.now()
  const earlier = firstSeenMs.get(colony)
  const seen = new Map(ports.map((port) => [port, earlier?.get(port) ?? nowMs]))
  firstSeenMs.set(colony, seen)
  return new Map([...seen].map(([port, sinceMs]) => [port, nowMs - sinceMs]))
}

function isUp({ record }: Colony): boolean {
  return record.ip !== null && ['building', 'running', 'failed'].includes(record.state)
}
