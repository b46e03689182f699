import { BlockList, isIP } from 'node:net'
import { roles } from '#proto/permissions'

/** Reads one variable. `refuse` makes the error for a value that is not as `wanted` says. */
interface Reader {
  text: (name: string) => string | undefined
  refuse: (name: string, value: string, wanted: string) => Error
}

export interface JwtSettings {
  issuer: string
  audience: string
  /** A URL, or the path of a file. */
  jwks: string
  /** The claim that has the user's name. */
  claim: string
  /** The role of somebody who is no user yet. Without it, they are refused. */
  role: keyof typeof roles | undefined
}

export type TeamSettings = ReturnType<typeof readTeamSettings>

/** What only a daemon that a team shares needs. */
export function readTeamSettings(reader: Reader) {
  const list = (name: string) =>
    reader
      .text(name)
      ?.toLowerCase()
      .split(/[\s,]+/) ?? []
  const trustedProxies = list('COLONY_TRUSTED_PROXIES')
  try {
    addressesIn(trustedProxies)
  } catch {
    throw reader.refuse(
      'COLONY_TRUSTED_PROXIES',
      trustedProxies.join(),
      'addresses or ranges, such as 10.0.0.0/24',
    )
  }
  return {
    trustedProxies,
    otherHosts: list('COLONY_HOSTS'),
    jwt: readJwt(reader),
    isPreviewOpen: readPreviewAccess(reader) === 'open',
    https: readHttps(reader),
  }
}

export function addressesIn(ranges: string[]): BlockList {
  const addresses = new BlockList()
  for (const [address = '', prefix] of ranges.map((range) => range.split('/'))) {
    const family = isIP(address) === 6 ? 'ipv6' : 'ipv4'
    if (prefix === undefined) addresses.addAddress(address, family)
    else addresses.addSubnet(address, parseInt(prefix), family)
  }
  return addresses
}

function readPreviewAccess({ text, refuse }: Reader): string {
  const access = text('COLONY_PREVIEW_ACCESS') ?? 'login'
  if (['login', 'open'].includes(access)) return access
  throw refuse('COLONY_PREVIEW_ACCESS', access, 'login or open')
}

/** Caddy's local CA, or the team's files. */
function readHttps({ text, refuse }: Reader) {
  const [certificate, key] = ['COLONY_HTTPS_CERT', 'COLONY_HTTPS_KEY'].map((name, _, both) => {
    const path = text(name) ?? ''
    if (path.startsWith('/') || !both.some(text)) return path
    throw refuse(name, path, `a PEM file's absolute path (${both.join(' and ')} go together)`)
  })
  if (certificate && key) return { certificate, key }
  const choice = text('COLONY_HTTPS')
  if (choice === undefined) return undefined
  if (choice === 'local') return 'local' as const
  throw refuse('COLONY_HTTPS', choice, "local, for Caddy's own CA")
}

function readJwt({ text, refuse }: Reader): JwtSettings | undefined {
  const names = ['COLONY_JWT_ISSUER', 'COLONY_JWT_AUDIENCE', 'COLONY_JWKS_URL']
  const [issuer, audience, jwks] = names.map(text)
  if (!issuer && !audience && !jwks) return undefined
  if (!issuer || !audience || !jwks) {
    throw refuse(
      names.find((name) => !text(name)) ?? '',
      '',
      `go with ${names.filter(text).join(' and ')}`,
    )
  }
  if (!/^(\/|https?:\/\/)/.test(jwks))
    throw refuse('COLONY_JWKS_URL', jwks, "a URL or a file's absolute path")
  const role = text('COLONY_JWT_ROLE')
  if (role !== undefined && !Object.hasOwn(roles, role))
    throw refuse('COLONY_JWT_ROLE', role, 'admin, member or viewer')
  return {
    issuer,
    audience,
    jwks,
    claim: text('COLONY_JWT_CLAIM') ?? 'email',
    role: role as JwtSettings['role'],
  }
}
