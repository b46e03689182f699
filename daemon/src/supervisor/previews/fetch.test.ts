import { once } from 'node:events'
import { mkdtempDisposableSync } from 'node:fs'
import { createServer, type RequestListener } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fetchPreview } from './fetch.ts'

async function fetchFrom(app: RequestListener, path = '/', timeoutMs?: number) {
  using dir = mkdtempDisposableSync(join(tmpdir(), 'preview-'))
  const socket = join(dir.path, 'app.sock')
  await using server = createServer(app).listen(socket)
  await once(server, 'listening')
  const target = { colony: 'a', port: 3000, socket, path }
  return await fetchPreview(target, new AbortController().signal, timeoutMs)
}

test('a path stays a path, and a redirect is not followed', async () => {
  const answer = await fetchFrom(({ headers, url }, response) => {
    response.writeHead(302, { location: '/next' }).end(`${headers.host} ${url}`)
  }, '//other.test/a b?q=é')
  const body = 'localhost:3000 //other.test/a%20b?q=%C3%A9'
  expect(answer).toMatchObject({ status: 302, body, truncated: false })
})

test('a large body is cut', async () => {
  const { body, truncated } = await fetchFrom((_, response) => response.end('x'.repeat(3e6)))
  expect([body.length, truncated]).toEqual([2 * 1024 * 1024, true])
})

test('an endless body gives what came, and silence is an error', async () => {
  const endless = fetchFrom((_, response) => response.write('first'), '/', 1000)
  await expect(fetchFrom(() => undefined, '/', 50)).rejects.toThrow('no HTTP response in time')
  expect(await endless).toMatchObject({ body: 'first', truncated: true })
})
