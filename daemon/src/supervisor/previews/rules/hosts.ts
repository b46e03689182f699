/** The first needs no set-up and is a secure context. The second needs dnsmasq. */
export const domains = { localhost: 'colony.localhost', local: 'colony.local' } as const

/** A Host header: the colony, its port, the domain and Caddy's port. Caddy reads it too. */
export const hostPattern =
  /^([a-z0-9-]+)-([1-9]\d{0,4})\.(colony\.localhost|colony\.local)(:\d+)?$/i

export interface PreviewAddress {
  colony: string
  port: number
  domain: string
}

export function parseHost(host: string): PreviewAddress | undefined {
  const [, colony, port, domain] = hostPattern.exec(host.toLowerCase()) ?? []
  return colony && domain ? { colony, port: Number(port), domain } : undefined
}

export function domainsOf(withDns: boolean): string[] {
  return withDns ? [domains.localhost, domains.local] : [domains.localhost]
}

export function previewHosts(colony: string, port: number, withDns: boolean): string[] {
  return domainsOf(withDns).map((domain) => `${colony}-${port}.${domain}`)
}

export interface PreviewPorts {
  previewPort: number
  httpsPort?: number
}

/** HTTPS is for the team's names. The others stay on this machine, and work inside colonies. */
export function previewUrl(host: string, { previewPort, httpsPort }: PreviewPorts): string {
  if (httpsPort && host.endsWith(domains.local))
    return httpsPort === 443 ? `https://${host}` : `https://${host}:${httpsPort}`
  return previewPort === 80 ? `http://${host}` : `http://${host}:${previewPort}`
}

/** The Unix socket that leads to a port of a colony. */
export function previewSocket(runDir: string, colonyId: string, port: number | string): string {
  return `${runDir}/${colonyId}-${port}.sock`
}

/** Exists while the socket does. Caddy can test for a file, but not for a socket. */
export function markerOf(socket: string): string {
  return `${socket}.open`
}

/** The one path of a preview that is Colony's and not the app's. */
export const sharePath = '/.colony/share'

export function shareUrl(previewUrl: string, secret: string): string {
  return `${previewUrl}${sharePath}?key=${secret}`
}

/** On the dashboard's origin, where a signed-in browser gets its cookie for previews. */
export const signInPath = '/preview-sign-in'

/** It keeps the scheme and the port by which the visitor came. */
export function signInDetour(host: string, path: string): string {
  const [preview = '', ...dashboard] = host.split('.')
  return `//${dashboard.join('.')}${signInPath}?${new URLSearchParams({ preview, path }).toString()}`
}

/** Besides `domains`, the dashboard is at the team's address and under the team's names. */
export function otherDashboardHosts(settings: { listen: string; otherHosts: string[] }): string[] {
  const known: string[] = [...Object.values(domains), '127.0.0.1', '0.0.0.0']
  const hosts = new Set([settings.listen, ...settings.otherHosts])
  return [...hosts].filter((host) => !known.includes(host))
}
