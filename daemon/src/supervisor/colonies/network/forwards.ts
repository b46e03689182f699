import { ColonyError, type Forward } from '#proto'
import type { Relay } from '../../../contracts/keeper/index.ts'
import { hostPortsOf } from '../../../shared/network/index.ts'
import type { Colony } from '../colony.ts'
import { relaysOf, type NetworkPorts } from './network.ts'

type PortPair = Pick<Forward, 'port' | 'hostPort'>

/** Puts a port of the colony on the host's loopback, now and whenever the colony runs. */
export function addForward(
  colony: Colony,
  { port, hostPort }: PortPair,
  ports: NetworkPorts,
): Promise<Forward> {
  return colony.relayChanges.run(async () => {
    const { name, ip, state, forwards } = colony.record
    if (ip === null) {
      throw new ColonyError('wrong_state', `${name} is ${state}, so it has no ports.`, {
        hint: `Start it: colony start ${name}`,
      })
    }
    const loop = loopIn(colony, port, ports)
    if (loop) {
      throw new ColonyError('invalid_request', loop, {
        hint: 'Use it on the host directly, or take it out of network.host_ports.',
      })
    }
    const added = { port, hostPort, error: null }
    const others = forwards.filter((other) => other.port !== port || other.hostPort !== hostPort)
    await setRelays(colony, [...others, added], ports)
    try {
      colony.update({ forwards: [...others, added] })
    } catch (error) {
      await setRelays(colony, forwards, ports)
      throw error
    }
    return added
  })
}

/** Without `hostPort`, closes every forward of `port`. */
export function closeForwards(
  colony: Colony,
  { port, hostPort }: { port: number; hostPort?: number },
  ports: NetworkPorts,
): Promise<Forward[]> {
  return colony.relayChanges.run(async () => {
    const { name, ip, forwards } = colony.record
    const closed = forwards.filter(
      (one) => one.port === port && one.hostPort === (hostPort ?? one.hostPort),
    )
    if (closed.length === 0) {
      const pair = hostPort ? `${port}:${hostPort}` : port
      throw new ColonyError('not_found', `${name} has no forward ${pair}.`, {
        hint: `See its forwards with: colony show ${name}`,
      })
    }
    const kept = forwards.filter((one) => !closed.includes(one))
    if (ip !== null) await setRelays(colony, kept, ports)
    colony.update({ forwards: kept })
    return closed
  })
}

/** Opens all of a colony's relays. A forward that has lost its host port fails alone, and says so. */
export function openRelays(colony: Colony, ports: NetworkPorts): Promise<void> {
  return colony.relayChanges.run(async () => {
    const forwards = colony.record.forwards.map((one) => ({
      ...one,
      error: loopIn(colony, one.port, ports),
    }))
    for (;;) {
      try {
        await setRelays(colony, forwards, ports)
        break
      } catch (error) {
        const { code, details, message } = ColonyError.from(error)
        const lost = forwards.findLast((one) => one.hostPort === details && !one.error)
        if (code !== 'port_in_use' || !lost) throw error
        lost.error = message
        await colony.note(`Port ${lost.port} is not forwarded. ${message}`)
      }
    }
    if (forwards.length > 0) colony.update({ forwards })
  })
}

/** Forwarding a host port would lead round in a circle. */
function loopIn(colony: Colony, port: number, { environment }: NetworkPorts): string | null {
  if (!hostPortsOf(colony.record, environment).has(port)) return null
  return `Port ${port} in ${colony.record.name} leads back to the host.`
}

export async function setRelays(
  colony: Colony,
  forwards: readonly Forward[],
  ports: NetworkPorts,
): Promise<void> {
  const exposed = forwards
    .filter(({ error }) => !error)
    .map(({ port, hostPort }): Relay => ({ kind: 'expose', port, at: { port: hostPort } }))
  const relays = [...relaysOf(colony, ports), ...exposed]
  await ports.keeper.call('setRelays', { id: colony.id, relays })
}
