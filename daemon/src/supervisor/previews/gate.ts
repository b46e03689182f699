import type { IncomingHttpHeaders } from 'node:http'
import { may } from '#proto/permissions'
import type { Access, Caller, Credential } from '../access/index.ts'
import type { Layout } from '../../shared/system/index.ts'
import { ownAddresses } from './addresses.ts'
import { Relays } from './relays.ts'
import { gateHeaders } from './rules/caddy-gate.ts'
import { cookieNameOf, previewCookie, secretsIn } from './rules/cookies.ts'
import { parseHost, previewSocket, sharePath, signInDetour } from './rules/hosts.ts'
import { deadLink, privatePreview, unknownHost } from './rules/notices.ts'
import { OpenPages } from './rules/open-pages.ts'
import { answerWith, type Answer } from './rules/page.ts'

/** Decides who gets into a preview from the network. It does not tell which colonies exist. */
export class Gate {
  readonly #access: Access
  readonly #colonyIdOf: (name: string) => string | undefined
  readonly #runDir: string
  readonly #relays: Relays
  readonly #pages = new OpenPages()

  constructor(access: Access, colonyIdOf: (name: string) => string | undefined, layout: Layout) {
    this.#access = access
    this.#colonyIdOf = colonyIdOf
    this.#runDir = layout.runDir
    this.#relays = new Relays(layout.relaysDir, access)
  }

  async answer(headers: IncomingHttpHeaders): Promise<Answer> {
    const host = headers.host?.toLowerCase() ?? ''
    const preview = parseHost(host)
    if (!preview) return answerWith(unknownHost(host))
    const colonyId = this.#colonyIdOf(preview.colony) ?? ''
    const uri = String(headers[gateHeaders.uri])
    if (uri.split('?')[0] === sharePath) {
      const secret = new URLSearchParams(uri.slice(sharePath.length)).get('key') ?? ''
      const credential = this.#access.credentials.find('share', secret)
      if (!credential || !this.#visitorOf(credential, colonyId))
        return answerWith(deadLink(preview.colony))
      const isSecure = headers['x-forwarded-proto'] === 'https'
      return redirect('/', previewCookie({ credential, secret }, { ...preview, isSecure }))
    }
    const visitor = this.#byCookie(headers, host, colonyId) ?? this.#byPage(headers, host, colonyId)
    if (visitor) {
      const target = previewSocket(this.#runDir, colonyId, preview.port)
      const relay = await this.#relays.socketFor(visitor, target)
      return { status: 204, headers: { [gateHeaders.relay]: relay } }
    }
    const isPage = headers[gateHeaders.method] === 'GET' && headers.accept?.startsWith('text/html')
    return isPage ? redirect(signInDetour(host, uri)) : answerWith(privatePreview(preview.colony))
  }

  #byCookie(headers: IncomingHttpHeaders, host: string, colonyId: string): Caller | undefined {
    const { credentials } = this.#access
    const held = (kind: Credential['kind'], name: string) =>
      secretsIn(headers.cookie, name).map((secret) => credentials.find(kind, secret))
    const visitor = [...held('preview', cookieNameOf()), ...held('share', cookieNameOf(colonyId))]
      .map((credential) => this.#visitorOf(credential, colonyId))
      .find(Boolean)
    const page = { address: String(headers[gateHeaders.client]), host, colonyId }
    if (visitor?.credentialId) this.#pages.remember(page, visitor.credentialId, Date.now())
    return visitor
  }

  #byPage(headers: IncomingHttpHeaders, target: string, colonyId: string): Caller | undefined {
    const host = URL.parse(headers.origin ?? '')?.host
    if (!host || host === target) return undefined
    const address = String(headers[gateHeaders.client])
    const id = this.#pages.credentialIdOf({ address, host, colonyId }, Date.now())
    // Every colony's traffic comes from this machine's addresses, and can name any origin.
    const hops = [address, headers[gateHeaders.nearest]]
    if (!id || ownAddresses().some((own) => hops.includes(own))) return undefined
    return this.#visitorOf(this.#access.credentials.byId(id), colonyId)
  }

  #visitorOf(credential: Credential | undefined, colonyId: string): Caller | undefined {
    if (credential?.kind === 'share' && credential.colonyId !== colonyId) return undefined
    const visitor = this.#access.callerOf(credential)
    return visitor && may(visitor, 'colonies:read') ? visitor : undefined
  }
}

function redirect(location: string, cookie?: string): Answer {
  const headers = { location, 'cache-control': 'no-store', ...(cookie && { 'set-cookie': cookie }) }
  return { status: 303, headers }
}
