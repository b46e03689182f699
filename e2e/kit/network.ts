import { once } from 'node:events'
import { createServer, request, type RequestListener, type Server } from 'node:http'
import { connect, type AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { execa, execaSync } from 'execa'
import { bind } from '../../daemon/src/shared/native/index.ts'
import { readEnvironment, requireTool } from '../../daemon/src/shared/system/index.ts'

const CLONE_NEWNET = 0x40000000

/**
 * Moves this test into a new network namespace that has only a loopback. Its sockets and the
 * processes that it starts are there from now on, and the usual ports are free.
 */
export function enterEmptyNetwork(): void {
  try {
    bind('int unshare(int flags)')(CLONE_NEWNET)
  } catch (cause) {
    throw new Error('Scenarios need to make namespaces. Run them with: npm test -- FILE', { cause })
  }
  ip('link', 'set', 'lo', 'up')
}

/** Makes an address stand for a host of the outside world. */
export function addStandInHost(address: string): void {
  ip('address', 'replace', `${address}/32`, 'dev', 'lo')
}

export async function serve(host: string, port: number, answer: RequestListener | string) {
  const server: Server = createServer(
    typeof answer === 'string' ? (_request, response) => response.end(answer) : answer,
  )
  await once(server.listen(port, host).unref(), 'listening')
  return { server, port: (server.address() as AddressInfo).port }
}

/** Asks the loopback for a preview URL, as a browser does for any name under `.localhost`. */
export function browse(url: string): Promise<{ status: number | undefined; body: string }> {
  const { host, port, pathname, search } = new URL(url)
  const options = { port: port || 80, path: pathname + search, headers: { host }, agent: false }
  return new Promise((resolve, reject) => {
    request({ ...options, host: '127.0.0.1' }, (response) => {
      text(response).then((body) => resolve({ status: response.statusCode, body }), reject)
    })
      .on('error', reject)
      .end()
  })
}

/** A real dnsmasq where systemd-resolved would be. Each name also covers those below it. */
export async function startResolver(names: Record<string, string>) {
  const dnsmasq = execa(
    requireTool('dnsmasq', readEnvironment()),
    [
      ...['--no-daemon', '--conf-file=/dev/null', '--no-resolv', '--no-hosts', '--log-queries'],
      ...['--bind-interfaces', '--listen-address=127.0.0.53', '--log-facility=-', '--local=/#/'],
      ...Object.entries(names).map(([name, address]) => `--address=/${name}/${address}`),
    ],
    { reject: false, extendEnv: false },
  )
  let log = ''
  dnsmasq.stderr.on('data', (chunk: Buffer) => (log += chunk.toString()))
  await once(dnsmasq.stderr, 'data')
  return {
    log: () => log,
    async [Symbol.asyncDispose]() {
      dnsmasq.kill()
      await dnsmasq
    },
  }
}

/** An HTTP proxy for the login `me:secret`. It answers requests itself, and tunnels to `tunnelTo`. */
export async function startProxy(host: string, port: number, tunnelTo: string) {
  const login = `Basic ${btoa('me:secret')}`
  const asked: string[] = []
  const { server } = await serve(host, port, ({ url = '', headers }, response) => {
    asked.push(url)
    if (headers['proxy-authorization'] === login) response.end(`proxied ${url}`)
    else response.writeHead(407).end()
  })
  server.on('connect', ({ url = '', headers }, client) => {
    asked.push(url)
    client.on('error', () => client.destroy())
    if (headers['proxy-authorization'] !== login) return void client.end('HTTP/1.1 407 No\r\n\r\n')
    const far = connect(Number(url.split(':')[1]), tunnelTo).on('error', () => client.destroy())
    client.write('HTTP/1.1 200 OK\r\n\r\n')
    client.pipe(far).pipe(client)
  })
  return { asked }
}

function ip(...args: string[]): void {
  execaSync(requireTool('ip', readEnvironment()), args)
}
