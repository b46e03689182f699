import { basename } from 'node:path'
import { noChanges, type Colony, type Service } from '#proto'
import { ownerName } from '../access/index.ts'
import { previewHosts, previewUrl } from '../previews/index.ts'
import type { Context } from './context.ts'
import { limitsOf } from './limits.ts'
import { foundPortsOf } from './network/network.ts'
import { warnOfGuesses } from './rules/guesses.ts'
import { serviceStatus, stoppedService, type ColonyRecord } from './rules/record.ts'

/** A colony as clients see it. */
export function viewOf(record: ColonyRecord, context: Context): Colony {
  const { id, name, state, failure, ip, createdAt, timeline, agent, origin, config } = record
  return {
    id,
    name,
    project: basename(origin.checkout),
    owner: record.owner ?? ownerName,
    repo: origin.checkout,
    target: config.merge.target ?? origin.branch,
    state,
    failure,
    workspace: record.workspace.path,
    ip,
    createdAt,
    timeline,
    limits: limitsOf(config),
    limitHit: record.limitHit,
    isDetected: config.isDetected,
    found: config.found,
    warnings: [
      ...record.warnings,
      ...record.toolset.warnings,
      ...(record.conflictWarning ? [record.conflictWarning] : []),
      ...warnOfGuesses(record, foundPortsOf(record)),
    ],
    services: [...servicesOf(record, context), ...foundServicesOf(record, context)],
    isPreviewStrict: config.preview.strict,
    forwards: record.forwards,
    merge: record.merge ?? null,
    agent,
    brood: record.brood?.name ?? null,
    changes: record.changes ?? noChanges,
    tree: record.tree ?? null,
    conflicts: record.conflicts ?? [],
  }
}

/** Those that colony.toml declares. */
export function servicesOf(record: ColonyRecord, context: Context): Service[] {
  const { services, ports } = record.config
  const portState = record.state === 'running' ? 'running' : 'stopped'
  return [
    ...services.map(({ name, command, port, env }) => {
      const status = serviceStatus(record, name)
      return { name, command, ...addressesOf(record, port, context), env, ...status }
    }),
    ...ports.map(({ name, port }) => barePort(name, portState, addressesOf(record, port, context))),
  ]
}

function foundServicesOf(record: ColonyRecord, context: Context): Service[] {
  return foundPortsOf(record).map((port) =>
    barePort(`port-${port}`, 'running', addressesOf(record, port, context)),
  )
}

type Addresses = Pick<Service, 'port' | 'url' | 'urls'>

function barePort(name: string, state: Service['state'], addresses: Addresses): Service {
  return { name, command: null, ...addresses, env: {}, ...stoppedService, state }
}

function addressesOf(record: ColonyRecord, port: number | null, context: Context): Addresses {
  const hosts = port === null ? [] : previewHosts(record.name, port, record.config.dns.enabled)
  const urls = hosts.map((host) => previewUrl(host, context))
  return { port, url: urls[0] ?? null, urls }
}
