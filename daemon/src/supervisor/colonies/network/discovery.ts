import { setTimeout as delay } from 'node:timers/promises'
import { domainsOf, type PreviewAddress, type Visit } from '../../previews/index.ts'
import type { Colonies } from '../colonies.ts'
import type { Colony } from '../colony.ts'
import type { Context } from '../context.ts'
import { setRelays } from './forwards.ts'
import { foundPortsOf, knownPortsOf, previewSockets } from './network.ts'
import { choosePorts } from '../rules/found-ports.ts'

/** The pauses between looks after a colony's last activity: a server may take a while to listen. */
const pausesMs = [500, 1500, 5000, 10_000]
const activityPauseMs = 1000

const firstSeenMs = new WeakMap<Colony, Map<number, number>>()

/**
 * Gives previews to ports that nobody declared. The kernel announces no new listener and polling
 * would cost idle colonies CPU, so a colony is looked at only for a while after it did something.
 */
export async function discoverPorts(colonies: Colonies, { keeper }: Context): Promise<never> {
  const timers = new WeakMap<Colony, NodeJS.Timeout>()
  const schedule = (colony: Colony, [pauseMs, ...laterMs]: number[]) => {
    clearTimeout(timers.get(colony))
    if (pauseMs === undefined) return
    const look = () => {
      schedule(colony, laterMs)
      void lookForPorts(colony)
    }
    timers.set(colony, setTimeout(look, pauseMs).unref())
  }
  for (let after = 0; ;) {
    const nothing = { ids: [], tick: 0 }
    const { ids, tick } = await keeper.call('awaitActivity', { after }).catch(() => nothing)
    after = tick
    for (const colony of ids.flatMap((id) => colonies.byId(id) ?? [])) schedule(colony, pausesMs)
    await delay(activityPauseMs)
  }
}

/** Someone has asked for a preview and reached no app. */
export async function visitPreview(colonies: Colonies, address: PreviewAddress): ReturnType<Visit> {
  const colony = colonies.byName(address.colony)
  if (!colony || !domainsOf(colony.record.config.dns.enabled).includes(address.domain)) return
  await lookForPorts(colony, address.port)
  const isOpen = isUp(colony) && previewSockets(colony).some(({ port }) => port === address.port)
  return { colony: colony.view, isOpen }
}

/** Brings the colony's undeclared previews up to date. If that fails, they stay as they were. */
export async function lookForPorts(colony: Colony, asked?: number): Promise<void> {
  const { previews, log } = colony.context
  try {
    const isFirst = await colony.relayChanges.run(() => updatePorts(colony, asked))
    if (isFirst) await previews.refresh()
  } catch (error) {
    log.debug({ err: error, colony: colony.record.name }, 'looking for ports failed')
  }
}

/** True when this sandbox has its first such port, and so may need a route. */
async function updatePorts(colony: Colony, asked: number | undefined): Promise<boolean> {
  if (!isUp(colony)) return false
  const listening = await colony.context.keeper.call('listPorts', { id: colony.id })
  if (!isUp(colony)) return false
  const known = knownPortsOf(colony)
  const undeclared = listening.filter((port) => !known.has(port))
  const before = foundPortsOf(colony.record)
  const foundPorts = choosePorts({ agesMs: agesOf(colony, undeclared), before, asked })
  if (foundPorts.join() === before.join()) return false
  const isFirst = colony.record.foundPorts === undefined
  colony.observe({ foundPorts })
  await setRelays(colony, colony.record.forwards)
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
