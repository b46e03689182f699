import { setTimeout as delay } from 'node:timers/promises'
import type { Machine } from '../../../contracts/machine/index.ts'
import type { ServiceConfig } from '../../../shared/config/index.ts'
import type { Colony } from '../colony.ts'
import { logTail, StepError } from '../failures.ts'
import { blameLimit, type LimitPorts } from '../limits.ts'
import type { LogPorts } from '../logs.ts'
import type { NetworkPorts } from '../network/network.ts'
import { serviceStatus, type ServiceStatus } from '../rules/record.ts'
import { afterExit } from '../rules/restart.ts'
import { tryGuess } from './guesses.ts'
import { awaitHealth, healthTimeoutMs, type HealthPorts } from './health.ts'

export type ServicePorts = HealthPorts &
  LimitPorts &
  LogPorts &
  NetworkPorts & { machine: Pick<Machine, 'sandboxes'> }

export const stopGraceMs = 5000
const commandNotFound = 127

/** Starts each service once those that it depends on are healthy. Resolves when all are. */
export async function startServices(
  colony: Colony,
  signal: AbortSignal,
  ports: ServicePorts,
): Promise<void> {
  const started = new Map<string, Promise<void>>()
  const begin = (service: ServiceConfig) =>
    colony.record.config.isDetected
      ? tryGuess(
          colony,
          signal,
          (untilEnough) => startService(colony, service, untilEnough, ports),
          ports,
        )
      : startService(colony, service, signal, ports)
  for (const service of colony.record.config.services) {
    const needs = service.dependsOn.flatMap((name) => started.get(name) ?? [])
    const start = Promise.all(needs).then(() => begin(service))
    started.set(service.name, start)
  }
  await Promise.all(started.values())
}

/** Restarts a service whenever its policy says so, until `signal` aborts. */
export async function superviseService(
  colony: Colony,
  service: ServiceConfig,
  signal: AbortSignal,
  ports: ServicePorts,
): Promise<void> {
  const job = { id: colony.id, name: service.name }
  const { keeper } = ports
  for (let earlierQuickCrashes = 0; ;) {
    const startedAtMs = ports.now().getTime()
    const exitCode = await run(colony, service, signal, ports, (problem) => {
      if (problem) setStatus(colony, service, { state: 'failed', error: `Unhealthy: ${problem}.` })
    })
    const lastedMs = ports.now().getTime() - startedAtMs
    const next = afterExit(service.restart, { exitCode, lastedMs, earlierQuickCrashes })
    const blame = await blameLimit(colony, exitCode, ports)
    signal.throwIfAborted()
    if (next.action !== 'restart') {
      const error = next.action === 'give_up' ? next.error + blame : null
      setStatus(colony, service, { state: error ? 'failed' : 'stopped', error })
      await colony.note(error ?? 'Exited with code 0.', service.name)
      return
    }
    const error = `Exited with code ${exitCode}.${blame}`
    const restarts = serviceStatus(colony.record, service.name).restarts + 1
    setStatus(colony, service, { state: 'restarting', restarts, error })
    await colony.note(`${error} Restarting in ${next.delayMs} ms.`, service.name)
    await keeper.call('dropJob', { ...job, graceMs: 0 }, signal)
    await delay(next.delayMs, undefined, { signal })
    earlierQuickCrashes = next.quickCrashes
  }
}

export async function endServices(
  colony: Colony,
  { keeper }: Pick<LimitPorts, 'keeper'>,
): Promise<void> {
  const { id, config } = colony.record
  const drop = ({ name }: ServiceConfig) =>
    keeper.call('dropJob', { id, name, graceMs: stopGraceMs })
  await Promise.all(config.services.map(drop))
}

async function startService(
  colony: Colony,
  service: ServiceConfig,
  signal: AbortSignal,
  ports: ServicePorts,
) {
  const fail = (what: string, hint: string, blame = '') => {
    setStatus(colony, service, { state: 'failed', error: `It ${what}.${blame}` })
    const retry = `then: colony start ${colony.record.name}`
    return new StepError(
      service.name,
      `The service ${service.name} ${what}.${blame}`,
      `${hint}, ${retry}`,
    )
  }
  setStatus(colony, service, { state: 'starting' })
  const decided = new AbortController()
  const outcome = await new Promise<number | string | undefined>((resolve, reject) => {
    run(colony, service, AbortSignal.any([signal, decided.signal]), ports, resolve).then(
      resolve,
      reject,
    )
  }).finally(() => decided.abort())
  if (typeof outcome === 'number') {
    const blame = await blameLimit(colony, outcome, ports)
    const hint = blame ? 'Raise that limit in colony.toml' : 'Mend what its log names'
    throw fail(
      `exited with code ${outcome} before it was ready`,
      hint,
      blame || (await blameCommand(colony, service, outcome, ports)),
    )
  }
  if (typeof outcome === 'string') {
    const hint = 'Check its port and health_check in colony.toml, and move slow work to setup.build'
    throw fail(`was not ready after ${healthTimeoutMs / 1000} s: ${outcome}`, hint)
  }
}

/**
 * Starts the service unless the keeper holds it already, and gives its exit code. Meanwhile
 * `onHealth` hears that it has become healthy, or why it has not in time.
 */
async function run(
  colony: Colony,
  service: ServiceConfig,
  signal: AbortSignal,
  ports: ServicePorts,
  onHealth: (problem: string | undefined) => void,
): Promise<number> {
  const { keeper, log } = ports
  const job = { id: colony.id, name: service.name }
  const env = { ...(service.port !== null && { PORT: String(service.port) }), ...service.env }
  const command = await ports.machine.sandboxes.shellCommand(colony.spec, service.command, {
    workingDir: service.workingDir,
    env,
  })
  await keeper.call('startJob', { ...job, title: `$ ${service.command}`, command }, signal)

  const exited = new AbortController()
  const whileRunning = AbortSignal.any([signal, exited.signal])
  awaitHealth(colony, service, whileRunning, ports)
    .then((problem) => {
      whileRunning.throwIfAborted()
      if (!problem) setStatus(colony, service, { state: 'running', error: null })
      onHealth(problem)
    })
    .catch((error: unknown) => {
      if (!whileRunning.aborted) log.warn({ err: error, ...job }, 'health check failed')
    })
  const exit = await keeper.call('awaitJob', job, signal).finally(() => exited.abort())
  return exit.exitCode
}

/** The shell names the program that it could not find. */
async function blameCommand(
  colony: Colony,
  service: ServiceConfig,
  exitCode: number,
  ports: LogPorts,
) {
  const lines = exitCode === commandNotFound ? await logTail(colony, service.name, ports) : []
  const program = lines
    .map((line) => /(\S+): (?:command )?not found$/.exec(line)?.[1])
    .findLast(Boolean)
  return program ? ` There is no program ${program} on its PATH.` : ''
}

export function setStatus(
  colony: Colony,
  service: ServiceConfig,
  patch: Partial<ServiceStatus>,
): void {
  const before = serviceStatus(colony.record, service.name)
  const status = { ...before, ...patch }
  if (JSON.stringify(status) === JSON.stringify(before)) return
  colony.observe({ services: { ...colony.record.services, [service.name]: status } })
}
