import { ColonyError } from '#proto'
import type { Allowlist, Relay } from '../../../contracts/keeper/index.ts'
import { proxyUrls } from '../../../machine/mounts/index.ts'
import { agentPorts, modelUrlsOf } from '../../../shared/agents/index.ts'
import { ownPortsOf } from '../../../shared/config/index.ts'
import { domainsOf, markerOf, previewSocket, type Route } from '../../previews/index.ts'
import type { Colony } from '../colony.ts'
import type { ColonyRecord } from '../rules/record.ts'
import { previewRoutes, siblingRoutes } from './routes.ts'

/** A colony that has never had a port needs no route, which spares Caddy two reloads. */
export function routeOf(colony: Colony): Route | undefined {
  const { name, id, ip, config, foundPorts } = colony.record
  const declaredPorts = previewRoutes(colony).map(({ port }) => port)
  if (ip === null || (declaredPorts.length === 0 && !foundPorts)) return undefined
  return { name, id, domains: domainsOf(config.dns.enabled), declaredPorts }
}

/** Each port that has a preview, declared or found. */
export function previewSockets(colony: Colony): { port: number; socket: string }[] {
  const found = foundPortsOf(colony.record).map((port) => ({
    port,
    socket: previewSocket(colony.context.layout.runDir, colony.id, port),
  }))
  return [...previewRoutes(colony), ...found]
}

export function foundPortsOf({ ip, foundPorts = [] }: ColonyRecord): number[] {
  return ip === null ? [] : foundPorts
}

/** The ports on which a listener is no news. */
export function knownPortsOf(colony: Colony): Set<number> {
  return new Set([...ownPortsOf(colony.record.config), ...hostPortsOf(colony), ...agentPorts])
}

/** The ways into a colony's network, and out of it to the host's loopback. */
export function relaysOf(colony: Colony): Relay[] {
  const { previewPort } = colony.context
  const routes = previewRoutes(colony)
  const siblings = siblingRoutes(colony)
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
    ...previewSockets(colony).map(({ port, socket }): Relay => ({
      kind: 'expose',
      port,
      at: { path: socket, marker: markerOf(socket) },
    })),
    ...[...hostPortsOf(colony)].map((port): Relay => ({ kind: 'host_port', port })),
    ...(routes.length + siblings.length > 0 ? [hairpin] : []),
  ]
}

/** The ports of the host's loopback that appear inside: those listed, the model's and the proxy's. */
export function hostPortsOf(colony: Colony): Set<number> {
  const { config, agentName } = colony.record
  const { environment } = colony.context
  const { variables } = environment
  const modelPorts = modelUrlsOf(agentName, environment).filter(isOnLoopback).map(portOf)
  const proxyPorts = new Set(proxyUrls(variables).filter(isOnLoopback).map(portOf))
  const wanted = new Set([...config.network.hostPorts, ...modelPorts])
  // With an allowlist, the only way to a proxy is through the guard.
  const ports = config.network.allow ? wanted.difference(proxyPorts) : wanted.union(proxyPorts)
  return ports.difference(new Set(previewRoutes(colony).map(({ port }) => port)))
}

export function allowlistOf(colony: Colony): Allowlist | undefined {
  const { config, agentName } = colony.record
  if (!config.network.allow) return undefined
  const { environment } = colony.context
  const { variables } = environment
  const models = modelUrlsOf(agentName, environment).filter((url) => !isOnLoopback(url))
  const proxies = proxyUrls(variables)
  const filterable = proxies.filter((url) => url.protocol === 'http:' && url.hostname !== '[::1]')
  if (proxies[0] && filterable.length === 0) {
    const proxy = `${proxies[0].protocol}//${proxies[0].host}`
    throw new ColonyError('unsupported', `network.allow cannot be enforced through ${proxy}.`, {
      hint: 'Name an http:// proxy by host name or IPv4 address, then: colony down && colony up',
    })
  }
  const ownPorts = previewRoutes(colony).map(({ port }) => port)
  return {
    hosts: [...config.network.allow, ...models.map(({ hostname }) => hostname)],
    proxies: [...new Map(filterable.map((url) => [url.host, url])).values()]
      .filter((url) => !(isOnLoopback(url) && ownPorts.includes(portOf(url))))
      .map((url) => ({ host: url.hostname, port: portOf(url) })),
  }
}

function isOnLoopback({ hostname }: URL): boolean {
  return ['localhost', '127.0.0.1', '[::1]'].includes(hostname)
}

function portOf({ port, protocol }: URL): number {
  const socksPort = 1080
  return Number(port) || ({ 'http:': 80, 'https:': 443 }[protocol] ?? socksPort)
}
