import type { WebSocket } from '@fastify/websocket'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import {
  apiPrefix,
  operations,
  parseInput,
  type OperationName,
  type OperationSpec,
  type Page,
} from '#proto'
import { successStatusOf } from '#proto/creations'
import { requirePermission } from '../access/index.ts'
import { audit } from './audit.ts'
import type { AnyHandler, Call, Daemon, Handlers, SocketCall } from './daemon.ts'
import { redacting } from './redacting.ts'
import { Idempotency } from './idempotency.ts'
import { listingOf } from './listing.ts'
import { sendData, sendEvents } from './replies.ts'

type SocketTaker = (socket: WebSocket, call: SocketCall) => Promise<void>

interface Route {
  name: OperationName
  spec: OperationSpec
  handler: AnyHandler
  daemon: Daemon
}

/** Makes a route of each entry in the table of operations. */
export function addRoutes(app: FastifyInstance, daemon: Daemon, handlers: Handlers): void {
  const keys = new Idempotency(daemon)
  for (const [name, spec] of Object.entries(operations) as [OperationName, OperationSpec][]) {
    const [method = '', path = ''] = spec.route.split(' ')
    const route = {
      name,
      spec,
      handler: redacting(name, handlers[name] as AnyHandler, daemon),
      daemon,
    }
    const url = apiPrefix + path
    if (spec.answer === 'socket') addSocketRoute(app, url, route)
    else app.route({ method, url, handler: (_request, reply) => answer(reply, route, keys) })
  }
}

async function answer(reply: FastifyReply, route: Route, keys: Idempotency) {
  const { name, spec, daemon } = route
  const call = callOf(reply.request, reply.raw, daemon, () => {
    // A request that revokes its own token still gets its answer.
    if (reply.request.method === 'GET') reply.raw.destroy()
  })
  const handler = (params: unknown) =>
    keys.once(reply, { name, params, signal: call.signal }, () => route.handler(params, call))
  const result = await perform(reply.request, { ...route, handler }, call)
  if (spec.answer === 'events') {
    return sendEvents(reply, result as AsyncIterable<{ sequence?: number }[]>, call.signal)
  }
  if (spec.isListing) return sendData(reply, listingOf(result, paramsOf(reply.request, spec)))
  if (spec.answer === 'page') {
    const { items, pagination } = result as Page<unknown>
    return sendData(reply, { data: items, pagination })
  }
  return sendData(reply, { data: result, statusCode: successStatusOf(name) })
}

function addSocketRoute(app: FastifyInstance, url: string, route: Route) {
  const takers = new WeakMap<FastifyRequest, SocketTaker>()
  const preHandler = async (request: FastifyRequest) => {
    takers.set(request, (await perform(request, route)) as SocketTaker)
  }
  app.get(url, { websocket: true, preHandler }, async (socket, request) => {
    const call = callOf(request, socket, route.daemon, () => socket.terminate())
    await takers.get(request)?.(socket, { ...call, connection: request.socket })
    socket.close()
  })
}

/** Every call on every route passes through here. All that changes something is audited. */
async function perform(
  request: FastifyRequest,
  { name, spec, handler, daemon }: Route,
  call?: Call,
) {
  const { identity, method } = request
  const isAudited = method !== 'GET' || spec.permission.endsWith(':write')
  const deed = {
    user: identity.name,
    via: identity.via,
    action: name,
    input: { ...(request.body as object), ...(request.params as object) },
  }
  const noteFailure = isAudited ? audit(daemon, request, deed) : undefined
  try {
    requirePermission(identity, spec.permission)
    const params = paramsOf(request, spec) as { prompt?: string; resolve?: boolean }
    if (params.prompt ?? params.resolve) requirePermission(identity, 'agents:write')
    return await handler(params, call)
  } catch (error) {
    noteFailure?.(error)
    throw error
  }
}

function paramsOf(request: FastifyRequest, spec: OperationSpec): unknown {
  const { query, body, params, headers } = request
  const resumeFrom = spec.answer === 'events' ? headers['last-event-id'] : undefined
  return parseInput(spec.input, {
    ...(query as object),
    ...(body as object),
    ...(params as object),
    ...(resumeFrom && { after: resumeFrom }),
  })
}

/** `cutOff` is for when the caller's token is revoked, or their user disabled. */
function callOf(
  { identity, peer }: FastifyRequest,
  connection: NodeJS.EventEmitter,
  { access }: Daemon,
  cutOff: () => void,
): Call {
  const gone = new AbortController()
  const stopWatching = access.watch(identity, () => {
    gone.abort()
    cutOff()
  })
  connection.once('close', () => {
    stopWatching()
    gone.abort()
  })
  return { signal: gone.signal, identity, address: peer.address }
}
