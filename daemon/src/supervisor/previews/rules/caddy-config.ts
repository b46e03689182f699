import { askGate, stripOwnCookies, type Audience } from './caddy-gate.ts'
import { domains, hostPattern, markerOf, previewSocket } from './hosts.ts'
import { supervisorAway } from './notices.ts'
import { pageHeaders, renderPage } from './page.ts'

/** It leads to every port that has a socket, so ports come and go without a reload. */
export interface Route {
  name: string
  id: string
  domains: string[]
  declaredPorts: number[]
}

interface Places {
  runDir: string
  apiSocket: string
  noticeSocket: string
  relaysDir: string
}

export interface Team extends Audience {
  trustedProxies: string[]
  otherDashboardHosts: string[]
}

/** What Caddy asks the supervisor about a request that has not reached an app. */
export const questions = { noSocket: '/no-socket', noAnswer: '/no-answer' } as const
/** In an answer of 204, names the colony that now has a socket for the request. */
export const colonyIdHeader = 'Colony-Id'

/** Placeholders for the groups of `hostPattern`. */
const host = {
  colony: '{http.regexp.host.1}',
  port: '{http.regexp.host.2}',
  domain: '{http.regexp.host.3}',
  previewPort: '{http.regexp.host.4}',
}

/**
 * One of Colony's servers in Caddy, but for where it listens. A request passes through its routes
 * from the top.
 */
export function serverConfig(places: Places, team: Team, routes: readonly Route[]) {
  const socket = previewSocket(places.runDir, '{http.vars.id}', host.port)
  const dashboardHosts = [...Object.values(domains), ...team.otherDashboardHosts]
  return {
    protocols: ['h1'],
    automatic_https: { disable: true },
    ...(team.trustedProxies.length > 0 && {
      trusted_proxies: { source: 'static', ranges: team.trustedProxies },
      trusted_proxies_strict: 1,
    }),
    routes: [
      { match: [{ host: dashboardHosts }], handle: [proxyTo(places.apiSocket)] },
      askGate(places.noticeSocket, team),
      stripOwnCookies,
      findColony(routes),
      {
        match: [
          { not: [isDeclared(routes), { file: { root: '/', try_files: [markerOf(socket)] } }] },
        ],
        handle: [askForSocket(places.noticeSocket)],
      },
      ownOriginForNext,
      framedByDashboard,
      { handle: [loopbackRedirects, loopbackCookies] },
      { match: [{ vars: { '{http.vars.relay}': [''] } }], handle: [proxyTo(socket)] },
      { handle: [proxyTo(`${places.relaysDir}{http.vars.relay}`)] },
    ],
    // Only Caddy's own failures come here, never a status that an app has sent.
    errors: { routes: [{ handle: [explainFailure(places.noticeSocket)] }] },
  }
}

function proxyTo(socket: string) {
  return {
    handler: 'reverse_proxy',
    upstreams: [{ dial: `unix/${socket}` }],
    // Every change reloads all of Caddy, which would close every colony's WebSockets.
    stream_close_delay: '8760h',
  }
}

/** A declared port always has a socket, and looking for it would take a third of Caddy's time. */
function isDeclared(routes: readonly Route[]) {
  const hosts = routes.flatMap(({ name, domains, declaredPorts }) =>
    declaredPorts.flatMap((port) => domains.map((domain) => `${name}-${port}.${domain}`)),
  )
  // `host` takes capitals too, which `findColony` leaves to the supervisor.
  return { host: [...new Set(hosts)], not: [{ vars: { id: [''] } }] }
}

function findColony(routes: readonly Route[]) {
  const mappings = routes.flatMap(({ name, id, domains, declaredPorts }) =>
    domains.map((domain) => ({
      input: `${name}.${domain}`,
      outputs: [id, declaredPorts.map((port) => `|${port}`).join('')],
    })),
  )
  return {
    match: [{ header_regexp: { Host: { name: 'host', pattern: `(?i)${hostPattern.source}` } } }],
    handle: [
      {
        handler: 'map',
        source: `${host.colony}.${host.domain}`,
        destinations: ['{colony.id}', '{colony.or_declared_ports}'],
        defaults: ['', ''],
        mappings,
      },
      { handler: 'vars', id: '{colony.id}' },
    ],
  }
}

/** The question is a GET, which leaves the request's body unread for the app. */
function ask(noticeSocket: string, question: string) {
  return {
    handler: 'reverse_proxy',
    upstreams: [{ dial: `unix/${noticeSocket}` }],
    rewrite: { method: 'GET', uri: `${question}?` },
    headers: { request: { delete: ['Cookie', 'Upgrade', 'Expect'] } },
  }
}

function askForSocket(noticeSocket: string) {
  const carryOn = { handler: 'vars', id: `{http.reverse_proxy.header.${colonyIdHeader}}` }
  return {
    ...ask(noticeSocket, questions.noSocket),
    handle_response: [{ match: { status_code: [204] }, routes: [{ handle: [carryOn] }] }],
  }
}

function explainFailure(noticeSocket: string) {
  const headers = Object.entries(pageHeaders(supervisorAway))
  const lastResort = {
    handler: 'static_response',
    status_code: supervisorAway.status,
    headers: Object.fromEntries(headers.map(([name, value]) => [name, [value]])),
    body: renderPage(supervisorAway),
  }
  return {
    handler: 'subroute',
    routes: [{ handle: [ask(noticeSocket, questions.noAnswer)] }],
    errors: { routes: [{ handle: [lastResort] }] },
  }
}

/**
 * Next.js opens its development endpoints only to pages from localhost, so a preview's own pages
 * count as that. Rewriting Host, or Origin on other paths, would put localhost into an app's links
 * and fail its own comparison of the two.
 */
const ownOriginForNext = {
  match: [
    {
      path_regexp: { pattern: '/(_next/|__nextjs)' },
      vars: { '{http.request.header.Origin}': ['{http.request.scheme}://{http.request.hostport}'] },
    },
  ],
  handle: [{ handler: 'headers', request: { set: { Origin: [`http://localhost:${host.port}`] } } }],
}

const loopback = String.raw`(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\])`

/** An app that redirects to one of the colony's ports on localhost means that port's preview. */
const loopbackRedirects = replaceInResponse('Location', 'http://*', {
  search_regexp: `^http://${loopback}:(${host.port}{colony.or_declared_ports})([/?#]|$)`,
  replace: `{http.request.scheme}://${host.colony}-$1.${host.domain}${host.previewPort}$2`,
})

/** A browser would drop a cookie for localhost. Without a domain, it is the preview's alone. */
const loopbackCookies = replaceInResponse('Set-Cookie', '*', {
  search_regexp: String.raw`(?i);\s*domain=\.?${loopback}\s*(;|$)`,
  replace: '$1',
})

const dashboards = [...Object.values(domains), 'localhost', '127.0.0.1']
  .map((domain) => `${domain}:*`)
  .join(' ')

/**
 * An app that forbids frames still shows in the dashboard's. A browser puts `frame-ancestors`
 * before X-Frame-Options, and names a request's destination only in a secure context.
 */
const framedByDashboard = {
  match: [
    { header: { Accept: ['text/html*'] }, not: [{ header: { 'Sec-Fetch-Dest': ['document'] } }] },
  ],
  handle: [
    {
      handler: 'headers',
      response: {
        require: { headers: { 'X-Frame-Options': ['*'] } },
        add: { 'Content-Security-Policy': [`frame-ancestors 'self' ${dashboards}`] },
      },
    },
    replaceInResponse('Content-Security-Policy', '*', {
      search_regexp: String.raw`(?i)((?:^|[;,])\s*frame-ancestors)(?:\s+'none')?`,
      replace: `$1 ${dashboards}`,
    }),
  ],
}

function replaceInResponse(header: string, glob: string, replacement: object) {
  return {
    handler: 'headers',
    response: { require: { headers: { [header]: [glob] } }, replace: { [header]: [replacement] } },
  }
}
