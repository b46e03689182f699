import { get } from 'node:http'
import { setTimeout as delay } from 'node:timers/promises'
import type { KeeperClient } from '../../../contracts/keeper/index.ts'
import type { ServiceConfig } from '../../../shared/config/index.ts'
import type { Clock } from '../../../shared/system/index.ts'
import type { Colony } from '../colony.ts'
import { previewRoutes } from '../network/routes.ts'

export interface HealthPorts extends Clock {
  keeper: Pick<KeeperClient, 'call'>
  runDir: string
}

export const healthTimeoutMs = 120_000
const pollMs = { first: 10, max: 250 }

/** Resolves with nothing once the service is healthy, or with what is wrong when time is up. */
export async function awaitHealth(
  colony: Colony,
  service: ServiceConfig,
  signal: AbortSignal,
  ports: HealthPorts,
): Promise<string | undefined> {
  const deadline = ports.now().getTime() + healthTimeoutMs
  for (let pauseMs = pollMs.first; ; pauseMs = Math.min(pauseMs * 1.5, pollMs.max)) {
    const problem = await checkHealth(colony, service, signal, ports)
    if (!problem || ports.now().getTime() > deadline) return problem
    await delay(pauseMs, undefined, { signal })
  }
}

async function checkHealth(
  colony: Colony,
  service: ServiceConfig,
  signal: AbortSignal,
  ports: HealthPorts,
) {
  const { port, healthCheck } = service
  if (port === null) return undefined
  if (!(await ports.keeper.call('isListening', { id: colony.id, port }, signal))) {
    return `nothing listens on port ${port}`
  }
  if (healthCheck === null) return undefined
  const socketPath = previewRoutes(colony, ports).find((route) => route.port === port)?.socket
  const status = await new Promise<number | undefined>((resolve) => {
    const { pathname, search } = new URL(healthCheck, 'http://localhost')
    const options = {
      socketPath,
      path: pathname + search,
      headers: { host: `localhost:${port}` },
      agent: false,
      signal: AbortSignal.any([signal, AbortSignal.timeout(30_000)]),
    }
    get(options, (response) => {
      resolve(response.statusCode)
      response.destroy()
    }).on('error', () => resolve(undefined))
  })
  if (status === undefined) return `${healthCheck} gives no answer`
  return status < 400 ? undefined : `${healthCheck} answers ${status}`
}
