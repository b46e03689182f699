import { ColonyError } from '#proto'
import { modelUrlsOf } from '../agents/index.ts'
import type { Config } from '../config/index.ts'
import type { Environment } from '../system/index.ts'
import { proxyUrls } from './rules/proxies.ts'

interface Reach {
  config: Config
  agentName: string
}

/** The ports that colony.toml gives previews. */
export function declaredPortsOf({ services, ports }: Config): number[] {
  return [...services, ...ports].flatMap(({ port }) => port ?? [])
}

/** The ports of the host's loopback that appear inside: those listed, the model's and the proxy's. */
export function hostPortsOf({ config, agentName }: Reach, environment: Environment): Set<number> {
  const { variables } = environment
  const modelPorts = modelUrlsOf(agentName, environment).filter(isOnLoopback).map(portOf)
  const proxyPorts = new Set(proxyUrls(variables).filter(isOnLoopback).map(portOf))
  const wanted = new Set([...config.network.hostPorts, ...modelPorts])
  // With an allowlist, the only way to a proxy is through the guard.
  const ports = config.network.allow ? wanted.difference(proxyPorts) : wanted.union(proxyPorts)
  return ports.difference(new Set(declaredPortsOf(config)))
}

export function allowlistOf({ config, agentName }: Reach, environment: Environment) {
  if (!config.network.allow) return undefined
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
  const ownPorts = declaredPortsOf(config)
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
