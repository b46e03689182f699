import { join } from 'node:path'
import fastifyStatic from '@fastify/static'
import type { FastifyInstance } from 'fastify'
import { packageRoot } from '../../shared/system/index.ts'

const pages = [
  '/',
  '/colonies',
  '/colonies/:name',
  '/broods',
  '/broods/:name',
  '/inbox',
  '/usage',
  '/team',
  '/team/:tab',
]

/** The files hold no data, so they need no login. */
export async function addDashboard(app: FastifyInstance): Promise<void> {
  const root = join(packageRoot, 'dist/dashboard')
  await app.register(fastifyStatic, { root, serve: false, preCompressed: true })
  const open = { config: { isOpen: true } }
  for (const page of pages) app.get(page, open, (_request, reply) => reply.sendFile('index.html'))
  for (const file of ['icon.svg', 'manifest.webmanifest']) {
    app.get(`/${file}`, open, (_request, reply) => reply.sendFile(file))
  }
  app.get<{ Params: { file: string } }>('/_build/assets/:file', open, ({ params }, reply) =>
    reply.sendFile(params.file, join(root, '_build/assets'), { immutable: true, maxAge: '1y' }),
  )
}
