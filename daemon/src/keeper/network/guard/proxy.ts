import type { IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import { pipeline } from 'node:stream'
import type { HostAndPort } from '../../../contracts/keeper/index.ts'
import { connectTo } from '../sockets.ts'
import { peekHead, splice } from '../splice.ts'

const refusal = 'This host is not in network.allow.\n'

/**
 * Stands between a sandbox and the user's HTTP proxy, and passes on only requests for permitted
 * hosts. Each is written anew from what was checked, so that the proxy cannot read it otherwise.
 */
export async function filterProxy(
  proxy: HostAndPort,
  permits: (host: string) => boolean,
): Promise<(socket: Socket) => void> {
  // Loaded late, so that a keeper with no guard does not pay for it.
  const http = await import('node:http')

  const server = http.createServer((request, response) => {
    const url = URL.parse(request.url ?? '')
    if (!url || !permits(url.hostname)) return void response.writeHead(403).end(refusal)
    const onward = http.request({
      ...proxy,
      method: request.method,
      path: `${url.protocol}//${url.host}${url.pathname}${url.search}`,
      headers: { ...request.headers, host: url.host },
      agent: false,
    })
    onward.on('error', () => response.destroy())
    onward.on('response', (answer) => {
      response.writeHead(Math.max(answer.statusCode ?? 0, 200), answer.headers)
      pipeline(answer, response, () => undefined)
    })
    response.once('close', () => onward.destroy())
    request.pipe(onward)
  })

  server.on('connect', (request: IncomingMessage, socket: Socket, early: Buffer) => {
    const [, host = '', port = ''] = /^(.*):(\d+)$/.exec(request.url ?? '') ?? []
    socket.on('error', () => socket.destroy())
    if (!permits(host)) return void socket.resume().end(`HTTP/1.1 403 Forbidden\r\n\r\n${refusal}`)
    const login = request.headers['proxy-authorization']
    const head = [`CONNECT ${host}:${port} HTTP/1.1`, `Host: ${host}:${port}`]
    if (login) head.push(`Proxy-Authorization: ${login}`)
    socket.unshift(early)
    splice(socket, () => openTunnel(proxy, head, socket))
  })

  return (socket) => void server.emit('connection', socket)
}

/** A proxy that declines may wait for another request, which must not reach it unchecked. */
async function openTunnel(proxy: HostAndPort, head: string[], client: Socket): Promise<Socket> {
  const tunnel = await connectTo(proxy)
  try {
    tunnel.on('error', () => tunnel.destroy())
    tunnel.write(`${head.join('\r\n')}\r\n\r\n`, 'latin1')
    const answer = await peekHead(tunnel)
    if (/^HTTP\/1\.[01] 2/.test(answer)) return tunnel
    await new Promise((resolve) => client.write(answer, 'latin1', resolve))
    throw new Error('The proxy declined')
  } catch (error) {
    tunnel.destroy()
    throw error
  }
}
