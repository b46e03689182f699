import type { Logger } from 'pino'
import type { KeeperClient, Relay } from '../../../contracts/keeper/index.ts'
import { agentPorts } from '../../../shared/agents/index.ts'
import { ownPortsOf } from '../../../shared/config/index.ts'
import { declaredPortsOf, hostPortsOf } from '../../../shared/network/index.ts'
import type { Environment } from '../../../shared/system/index.ts'
import {
  domainsOf,
  markerOf,
  previewSocket,
  type PreviewPorts,
  type Previews,
  type Route,
} from '../../previews/index.ts'
import type { Colony } from '../colony.ts'
import { foundPortsOf } from '../rules/record.ts'
import { previewRoutes, siblingRoutes, type RoutePorts } from './routes.ts'

export interface NetworkPorts extends RoutePorts {
  environment: Environment
  addresses: PreviewPorts
  keeper: Pick<KeeperClient, 'call'>
  previews: Pick<Previews, 'refresh'>
  log: Logger
}

/** A colony that has never had a port needs no route, which spares Caddy two reloads. */
export function routeOf(colony: Colony): Route | undefined {
  const { name, id, ip, config, foundPorts } = colony.record
  const declaredPorts = declaredPortsOf(config)
  if (ip === null || (declaredPorts.length === 0 && !foundPorts)) return undefined
  return { name, id, domains: domainsOf(config.dns.enabled), declaredPorts }
}

/** Each port that has a preview, declared or found. */
export function previewSockets(
  colony: Colony,
  ports: Pick<RoutePorts, 'runDir'>,
): { port: number; socket: string }[] {
  const found = foundPortsOf(colony.record).map((port) => ({
    port,
    socket: previewSocket(ports.runDir, colony.id, port),
  }))
  return [...previewRoutes(colony, ports), ...found]
}

/** The ports on which a listener is no news. */
export function knownPortsOf(colony: Colony, ports: NetworkPorts): Set<number> {
  return new Set([
    ...ownPortsOf(colony.record.config),
    ...hostPortsOf(colony.record, ports.environment),
    ...agentPorts,
  ])
}

/** The ways into a colony's network, and out of it to the host's loopback. */
export function relaysOf(colony: Colony, ports: NetworkPorts): Relay[] {
  const { previewPort } = ports.addresses
  const routes = previewRoutes(colony, ports)
  const siblings = siblingRoutes(colony, ports)
  const ownPorts = new Set(routes.map(({ port }) => port))
  const hairpin: Relay = {
    kind: 'hairpin',
    port: previewPort,
    hosts: Object.fromEntries<number | string>([
      ...siblings.flatMap(({ hosts, socket }) => hosts.map((host) => [host, socket] as const)),
      ...routes.flatMap(({ hosts, port }) => hosts.map((host) => [host, port] as const)),
    ]),
    // curl and browsers send every *.localhost name to the loopback, whatever /etc/hosts says.
    onLoopback: !ownPorts.has(previewPort),
  }
  return [
    ...previewSockets(colony, ports).map(({ port, socket }): Relay => ({
      kind: 'expose',
      port,
      at: { path: socket, marker: markerOf(socket) },
    })),
    ...[...hostPortsOf(colony.record, ports.environment)].map((port): Relay => ({
      kind: 'host_port',
      port,
    })),
    ...(routes.length + siblings.length > 0 ? [hairpin] : []),
  ]
}
