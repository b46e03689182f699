// Serves each colony's ports under host names of their own, through Caddy and dnsmasq.
// Start at previews.ts. rules/caddy-config.ts is the way that a request takes, and gate.ts
// decides about those from the network.
export { bindingsOf, plainBindingsOf } from './addresses.ts'
export { fetchPreview } from './fetch.ts'
export { Gate } from './gate.ts'
export type { Visit } from './notice-server.ts'
export { Previews } from './previews.ts'
export type { Route } from './rules/caddy-config.ts'
export { previewCookie } from './rules/cookies.ts'
export {
  domains,
  domainsOf,
  markerOf,
  parseHost,
  previewHosts,
  previewSocket,
  previewUrl,
  shareUrl,
  signInPath,
  type PreviewAddress,
  type PreviewPorts,
} from './rules/hosts.ts'
export { signInPage } from './rules/page.ts'
