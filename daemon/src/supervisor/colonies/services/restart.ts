import { once } from 'node:events'
import { ColonyError } from '#proto'
import type { ServiceConfig } from '../../../shared/config/index.ts'
import type { Colony } from '../colony.ts'
import { logTail } from '../failures.ts'
import type { LogPorts } from '../logs.ts'
import { serviceStatus } from '../rules/record.ts'
import { setStatus, stopGraceMs, type ServicePorts } from './services.ts'

export function requireRestartable({ record }: Colony, wanted: string): ServiceConfig {
  const { name, state, config } = record
  const service = config.services.find(({ name }) => name === wanted)
  if (!service) {
    const names = config.services.map(({ name }) => name).join(', ')
    throw new ColonyError('not_found', `${name} has no service named ${wanted}.`, {
      hint: names ? `Its services are: ${names}.` : 'Name its services in colony.toml.',
    })
  }
  if (state === 'running') return service
  throw new ColonyError('wrong_state', `${name} is ${state}, so ${wanted} cannot restart.`, {
    hint: `Start it first: colony start ${name}`,
  })
}

export async function endForRestart(
  colony: Colony,
  service: ServiceConfig,
  life: AbortSignal,
  { keeper }: Pick<ServicePorts, 'keeper'>,
) {
  const job = { id: colony.id, name: service.name }
  setStatus(colony, service, { state: 'starting', error: null })
  await colony.note('Restarting on request.', service.name)
  await keeper.call('dropJob', { ...job, graceMs: stopGraceMs }, life)
}

/** Resolves when the service is healthy. If it ends first, its restart policy takes over. */
export async function awaitRestart(
  colony: Colony,
  service: string,
  signal: AbortSignal,
  ports: LogPorts,
) {
  const status = () => serviceStatus(colony.record, service)
  while (status().state === 'starting') await once(colony.changes, 'change', { signal })
  const { state, error } = status()
  if (state === 'running') return
  const cause = `The service ${service} did not come back. ${error ?? 'It has stopped.'}`
  throw new ColonyError(
    'command_failed',
    [cause, ...(await logTail(colony, service, ports))].join('\n'),
    {
      hint: 'Mend what its log names, then restart it again.',
    },
  )
}
