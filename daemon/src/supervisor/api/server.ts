import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer } from 'node:http'
import type { ListenOptions, Server } from 'node:net'
import websocket from '@fastify/websocket'
import Fastify, { LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify'
import { ColonyError } from '#proto'
import { buildId, layoutOf } from '../../shared/system/index.ts'
import type { Caller } from '../access/index.ts'
import { plainBindingsOf } from '../previews/index.ts'
import type { Daemon } from './daemon.ts'
import { addDashboard } from './dashboard.ts'
import { addDocs } from './docs/routes.ts'
import { handlersOf } from './handlers.ts'
import { limits, OpenCalls } from './limits.ts'
import { addMetrics, countRequests } from './metrics/route.ts'
import { peerReader, requireOwnHost, type Peer } from './peer.ts'
import { addPreviewSignIn } from './preview-sign-in.ts'
import { sendData, sendError } from './replies.ts'
import { addRequestIds } from './request-ids.ts'
import { addRoutes } from './routes.ts'
import { securityHeaders } from './security-headers.ts'
import { addSignIn, requireLogin } from './sign-in.ts'
import { createStreamServer } from './stream.ts'

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The route needs no login. */
    isOpen?: boolean
  }
  interface FastifyRequest {
    peer: Peer
    /** Unset on an open route. */
    identity: Caller
  }
}

/** Serves the API on its port and its Unix socket, and the state stream on another. */
export async function serveApi(daemon: Daemon, port: number): Promise<void> {
  const { environment } = daemon
  const layout = layoutOf(environment.home)
  const app = await createApp(daemon)
  app.server.maxConnections = limits.connections
  const [host, teamHost] = plainBindingsOf(environment)
  await app.listen({ host, port })
  const another = () =>
    createServer({ requestTimeout: limits.timeoutMs }, (request, response) =>
      app.routing(request, response),
    ).on('upgrade', (...upgrade) => app.server.emit('upgrade', ...upgrade))
  if (teamHost) await listen(another(), { host: teamHost, port })
  await listen(another(), { path: layout.apiSocket })
  await listen(createStreamServer(daemon), { path: layout.streamSocket })
}

async function createApp(daemon: Daemon): Promise<FastifyInstance> {
  const loggerInstance: FastifyBaseLogger = daemon.log
  const app = Fastify({
    loggerInstance,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    bodyLimit: limits.bodyBytes,
    requestTimeout: limits.timeoutMs,
    exposeHeadRoutes: false,
    frameworkErrors: (error, _request, reply) => void sendError(reply, error),
  })
  addRequestIds(app)
  const requestCounts = countRequests(app)
  await app.register(websocket, { options: { maxPayload: limits.frameBytes } })
  acceptEmptyJson(app)
  app.setErrorHandler((error, _request, reply) => sendError(reply, error))
  app.setNotFoundHandler(({ method, url }) => {
    throw new ColonyError('not_found', `There is no route ${method} ${url}.`, {
      hint: 'The routes are listed at /docs.',
    })
  })

  const { environment } = daemon
  const peerOf = peerReader(environment)
  const openCalls = new OpenCalls()
  // Closed unless opened here, so that no new route can forget to ask.
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(securityHeaders)
    request.peer = peerOf(request.raw)
    requireOwnHost(request.raw, environment)
    if (request.routeOptions.config.isOpen) return
    request.identity = await requireLogin(request, daemon)
    const connection = request.ws ? request.socket : reply.raw
    if (!request.socket.destroyed) connection.once('close', openCalls.admit(request.identity))
    await daemon.ready
  })

  const health = { ok: true, build: buildId() }
  app.get('/health', { config: { isOpen: true } }, (_request, reply) =>
    sendData(reply, { data: health }),
  )
  addSignIn(app, daemon)
  addPreviewSignIn(app, daemon)
  await addDashboard(app)
  addDocs(app)
  addMetrics(app, daemon, requestCounts)
  addRoutes(app, daemon, handlersOf(daemon))
  return app
}

/** Scripts often send the JSON content type with every request, body or not. */
function acceptEmptyJson(app: FastifyInstance): void {
  const parse = app.getDefaultJsonParser('error', 'error')
  app.removeAllContentTypeParsers()
  app.addContentTypeParser<string>(
    'application/json',
    { parseAs: 'string' },
    (request, body, done) => {
      if (body === '') done(null, {})
      else void parse(request, body, done)
    },
  )
}

async function listen(server: Server, where: ListenOptions): Promise<void> {
  if (where.path) rmSync(where.path, { force: true })
  server.maxConnections = limits.connections
  await once(server.listen(where), 'listening')
}
