import { ownCookieNames } from './cookies.ts'
import { sharePath } from './hosts.ts'

/** What Caddy tells the gate about a request, and in `relay` what it is told back. */
export const gateHeaders = {
  uri: 'colony-uri',
  method: 'colony-method',
  client: 'colony-client',
  nearest: 'colony-nearest',
  // Caddy finds a response's header only under this spelling.
  relay: 'Colony-Relay',
} as const

export const gateQuestion = '/may-pass'

export interface Audience {
  isOpen: boolean
  /** This machine's addresses, from which its colonies come too. */
  ownAddresses: string[]
}

/** Any answer but 204 goes to the visitor, and so does the failure to get one. */
export function askGate(noticeSocket: string, audience: Audience) {
  const set = {
    [gateHeaders.uri]: ['{http.request.orig_uri}'],
    [gateHeaders.method]: ['{http.request.orig_method}'],
    [gateHeaders.client]: ['{http.vars.client_ip}'],
    [gateHeaders.nearest]: ['{http.request.remote.host}'],
  }
  // With the slash it is never empty, which would mean a way straight to the app.
  const carryOn = { handler: 'vars', relay: `/{http.reverse_proxy.header.${gateHeaders.relay}}` }
  return {
    match: [...strangers(audience), { path: [sharePath] }],
    handle: [
      {
        handler: 'reverse_proxy',
        upstreams: [{ dial: `unix/${noticeSocket}` }],
        rewrite: { method: 'GET', uri: `${gateQuestion}?` },
        headers: { request: { set, delete: ['Upgrade', 'Expect'] } },
        handle_response: [{ match: { status_code: [204] }, routes: [{ handle: [carryOn] }] }],
      },
    ],
  }
}

/** `client_ip` differs from `remote_ip` only behind a trusted proxy, which may be on the loopback. */
function strangers({ isOpen, ownAddresses }: Audience) {
  const loopback = { ranges: ['127.0.0.0/8'] }
  if (!isOpen) return [{ not: [{ remote_ip: loopback, client_ip: loopback }] }]
  const own = { ranges: ownAddresses }
  const newlyOwn = {
    vars: { '{http.request.remote.host}': ['{http.request.local.host}'] },
    not: [{ remote_ip: loopback }],
  }
  return [{ remote_ip: own }, { client_ip: own }, newlyOwn]
}

const withoutOwn = [
  { search_regexp: String.raw`(?:^|;)\s*${ownCookieNames}=[^;]*`, replace: '' },
  { search_regexp: String.raw`^;\s*`, replace: '' },
]

export const stripOwnCookies = {
  match: [{ header: { Cookie: ['*colony_*'] } }],
  handle: [
    { handler: 'headers', request: { replace: { Cookie: withoutOwn } } },
    {
      handler: 'subroute',
      routes: [
        {
          match: [{ vars: { '{http.request.header.Cookie}': [''] } }],
          handle: [{ handler: 'headers', request: { delete: ['Cookie'] } }],
        },
      ],
    },
  ],
}
