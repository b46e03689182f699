import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import { hostname } from 'node:os'
import { ColonyError } from '#proto/errors'
import { domains } from '../previews/index.ts'
import { addressesIn, type Environment } from '../../shared/system/index.ts'

export interface Peer {
  /** `local` for a program on the Unix socket. */
  address: string
  isSecure: boolean
}

/** Only the owner and Caddy can reach the Unix socket, so what comes over it is believed. */
export function peerReader({ trustedProxies }: Environment): (request: IncomingMessage) => Peer {
  const proxies = addressesIn(trustedProxies)
  const isTrusted = (address: string) =>
    address === 'local' ||
    (isIP(address) !== 0 && proxies.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4'))
  return ({ headers, socket }) => {
    const nearest = socket.remoteAddress ?? (socket.destroyed ? 'unknown' : 'local')
    const forwarded = String(headers['x-forwarded-for'] ?? '')
      .split(/\s*,\s*/)
      .filter((one) => isIP(one))
    const hops = [...forwarded, nearest]
    return {
      address: hops.findLast((hop) => !isTrusted(hop)) ?? hops[0] ?? nearest,
      isSecure: isTrusted(nearest) && headers['x-forwarded-proto'] === 'https',
    }
  }
}

/** A page on another site can neither call the API, nor point its own name at this machine to do so. */
export function requireOwnHost(
  { headers: { host = '', origin } }: IncomingMessage,
  { otherHosts }: Environment,
): void {
  const name = URL.parse(`http://${host}`)?.hostname.replace(/^\[|\]$/g, '') ?? ''
  const known = [
    'localhost',
    'colony',
    hostname().toLowerCase(),
    ...Object.values(domains),
    ...otherHosts,
  ]
  if (!isIP(name) && !known.includes(name)) {
    throw new ColonyError(
      'forbidden',
      `Colony does not answer to the name ${JSON.stringify(name)}.`,
      {
        hint: 'If that is a name of its machine, start Colony with it in COLONY_HOSTS.',
      },
    )
  }
  if (origin === undefined || URL.parse(origin)?.host === host.toLowerCase()) return
  throw new ColonyError('forbidden', 'Pages of other origins may not use the API.', {
    hint: 'Call it from a program, with a token.',
  })
}
