import type { FastifyInstance } from 'fastify'
import { describeApi } from '#proto/openapi/document'
import { renderDocs } from './page.ts'

/** They hold no data, so they need no login. Most daemons are never asked for them. */
export function addDocs(app: FastifyInstance): void {
  const open = { config: { isOpen: true } }
  let document: string | undefined
  let page: string | undefined
  app.get('/openapi.json', open, (_request, reply) =>
    reply.type('application/json').send((document ??= JSON.stringify(describeApi()))),
  )
  app.get('/docs', open, (_request, reply) =>
    reply.type('text/html; charset=utf-8').send((page ??= renderDocs(describeApi()))),
  )
}
