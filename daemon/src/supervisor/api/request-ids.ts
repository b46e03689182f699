import type { FastifyInstance } from 'fastify'
import { apiPrefix } from '#proto'

/** Add it before any hook that refuses requests, so that those are logged too. */
export function addRequestIds(app: FastifyInstance): void {
  app.addHook('onRequest', ({ id, method, routeOptions, log }, { raw: response }, done) => {
    const startedMs = performance.now()
    // On the raw response, because a stream of events bypasses the reply.
    response.setHeader('x-request-id', id)
    response.once('close', () => {
      // The route and not the URL, which may hold a secret.
      const route = routeOptions.url
      const { statusCode } = response
      const level = route?.startsWith(apiPrefix) || statusCode >= 400 ? 'info' : 'debug'
      const durationMs = Math.round(performance.now() - startedMs)
      log[level]({ method, route, statusCode, durationMs }, 'answered')
    })
    done()
  })
}
