import type { FastifyInstance } from 'fastify'
import { apiPrefix, operations, type OperationSpec } from '#proto'
import { requirePermission } from '../../access/index.ts'
import { listRequests } from '../../conversations/index.ts'
import type { Daemon } from '../daemon.ts'
import { render } from './rules/format.ts'
import { RequestMetrics } from './rules/requests.ts'
import { stateMetrics } from './rules/state.ts'

/** Add it before any hook that refuses requests, so that those are counted too. */
export function countRequests(app: FastifyInstance): RequestMetrics {
  const counts = new RequestMetrics()
  const byRoute = new Map(
    Object.entries<OperationSpec>(operations).map(([name, { route, answer }]) => [
      route.replace(' ', ` ${apiPrefix}`),
      { name, isStream: answer === 'events' || answer === 'socket' },
    ]),
  )
  app.addHook('onRequest', ({ method, routeOptions }, { raw: response }, done) => {
    const operation = byRoute.get(`${method} ${routeOptions.url ?? ''}`)
    const startedMs = performance.now()
    if (operation) {
      response.once('close', () => {
        const seconds = operation.isStream ? undefined : (performance.now() - startedMs) / 1000
        counts.count(operation.name, response.statusCode, seconds)
      })
    }
    done()
  })
  return counts
}

export function addMetrics(app: FastifyInstance, daemon: Daemon, counts: RequestMetrics): void {
  const { colonies, webhooks, agents, db } = daemon
  app.get('/metrics', async ({ identity }, reply) => {
    requirePermission(identity, 'colonies:read')
    const state = stateMetrics({
      // While the agent daemon restarts, the other figures still count.
      turns: await agents.costs().catch(() => []),
      colonies: colonies.list(),
      requests: listRequests(db),
      webhooks: webhooks.list(),
      memory: process.memoryUsage(),
    })
    return reply
      .type('text/plain; version=0.0.4; charset=utf-8')
      .send(render([...state, ...counts.metrics()]))
  })
}
