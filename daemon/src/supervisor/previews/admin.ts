import { request, type RequestOptions } from 'node:http'
import { text } from 'node:stream/consumers'
import { ColonyError } from '#proto/errors'

type AdminAddress = { socketPath: string } | { port: number }

const pathOf = (server = 'colony') => `/config/apps/http/servers/${server}`

/** Caddy's admin API, of which Colony touches only its own servers. */
export class CaddyAdmin {
  readonly #address: AdminAddress

  constructor(address: AdminAddress) {
    this.#address = address
  }

  async answers(): Promise<boolean> {
    const response = await this.#send('GET', '/config/').catch(() => undefined)
    return response?.status === 200 && /^(null|\{)/.test(response.body)
  }

  async hasServer(): Promise<boolean> {
    const response = await this.#send('GET', `${pathOf()}/listen`).catch(() => undefined)
    return response?.body.startsWith('[') ?? false
  }

  async setServer(name: string, server: object): Promise<void> {
    // PATCH only replaces and PUT only creates.
    let response = await this.#send('PATCH', pathOf(name), server)
    if (response.status !== 200 && !response.body.includes('loading new config')) {
      response = await this.#send('PUT', pathOf(name), server)
    }
    if (response.status === 200) return
    throw new ColonyError('unavailable', `Caddy refused its routes: ${response.body.trim()}`, {
      hint: 'Find the cause with: colony doctor',
    })
  }

  async removeServer(): Promise<void> {
    await this.#send('DELETE', pathOf())
  }

  #send(method: string, path: string, body?: object) {
    const headers = { 'content-type': 'application/json' }
    return exchange({ ...this.#address, host: '127.0.0.1', method, path, headers }, body)
  }
}

/** One request on a connection of its own, since each reload closes the idle ones. */
export function exchange(options: RequestOptions, body?: object) {
  return new Promise<{ status: number | undefined; body: string }>((resolve, reject) => {
    request({ ...options, agent: false, signal: AbortSignal.timeout(30_000) }, (response) => {
      text(response).then((body) => resolve({ status: response.statusCode, body }), reject)
    })
      .on('error', reject)
      .end(body && JSON.stringify(body))
  })
}
