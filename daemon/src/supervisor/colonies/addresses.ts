import type { ColonySpec } from '../../contracts/machine/index.ts'
import type { Service } from '#proto'
import type { Variables } from '../../shared/system/index.ts'
import { domains, previewHosts, previewUrl, type PreviewPorts } from '../previews/index.ts'
import { foundPortsOf, serviceStatus, stoppedService, type ColonyRecord } from './rules/record.ts'

export interface PreviewAddresses extends PreviewPorts {
  /** Whether previews are served to a team, beyond this machine. */
  isShared: boolean
}

export function specOf(record: ColonyRecord, addresses: PreviewAddresses): ColonySpec {
  const { id, name, origin, config, workspace, toolset, agentName, ip, isSetUp } = record
  const variables = previewVariables(record, addresses)
  return { id, name, origin, config, workspace, toolset, agentName, ip, isSetUp, variables }
}

/** Those that colony.toml declares. */
export function servicesOf(record: ColonyRecord, previewPorts: PreviewPorts): Service[] {
  const { services, ports } = record.config
  const portState = record.state === 'running' ? 'running' : 'stopped'
  return [
    ...services.map(({ name, command, port, env }) => {
      const status = serviceStatus(record, name)
      return { name, command, ...addressesOf(record, port, previewPorts), env, ...status }
    }),
    ...ports.map(({ name, port }) =>
      barePort(name, portState, addressesOf(record, port, previewPorts)),
    ),
  ]
}

export function foundServicesOf(record: ColonyRecord, previewPorts: PreviewPorts): Service[] {
  return foundPortsOf(record).map((port) =>
    barePort(`port-${port}`, 'running', addressesOf(record, port, previewPorts)),
  )
}

function previewVariables(record: ColonyRecord, addresses: PreviewAddresses): Variables {
  const urls = servicesOf(record, addresses).flatMap(({ name, urls: [url, teamUrl] }) => {
    const service = name.toUpperCase().replace(/\W/g, '_')
    return [
      ...(url ? [[`COLONY_URL_${service}`, url] as const] : []),
      ...(teamUrl && addresses.isShared ? [[`COLONY_TEAM_URL_${service}`, teamUrl] as const] : []),
    ]
  })
  return {
    ...Object.fromEntries(urls),
    __VITE_ADDITIONAL_SERVER_ALLOWED_HOSTS: `.${domains.local}`,
  }
}

type Addresses = Pick<Service, 'port' | 'url' | 'urls'>

function barePort(name: string, state: Service['state'], addresses: Addresses): Service {
  return { name, command: null, ...addresses, env: {}, ...stoppedService, state }
}

function addressesOf(
  record: ColonyRecord,
  port: number | null,
  previewPorts: PreviewPorts,
): Addresses {
  const hosts = port === null ? [] : previewHosts(record.name, port, record.config.dns.enabled)
  const urls = hosts.map((host) => previewUrl(host, previewPorts))
  return { port, url: urls[0] ?? null, urls }
}
