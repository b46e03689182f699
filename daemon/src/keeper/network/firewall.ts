import { addresses } from '../../contracts/keeper/index.ts'

/** slirp4netns puts its resolver at the third address of its own network. */
export const uplinkNetwork = addresses.resolver.replace(/\d+$/, '0/24')

/**
 * Sandboxes reach the outside, but neither each other nor link-local addresses. The uplink's own
 * addresses stand for the host's loopback, so only its resolver's port is open.
 */
export const hubRules = `
table inet colony {
  chain refuse {
    meta l4proto tcp reject with tcp reset
    reject
  }
  chain forward {
    type filter hook forward priority filter; policy drop
    iifname "uplink" ct state established,related accept
    ip daddr ${addresses.resolver} meta l4proto { tcp, udp } th dport 53 accept
    ip daddr { 169.254.0.0/16, ${uplinkNetwork} } goto refuse
    iifname "bridge0" oifname "uplink" accept
    goto refuse
  }
  chain postrouting {
    type nat hook postrouting priority srcnat
    oifname "uplink" masquerade
  }
}`

/**
 * Hands connections for `port` on a sandbox's loopback to `listenerPort`, unless something listens
 * on `port`. Listening there ourselves would take the port from the app.
 */
export const standInRules = (port: number, listenerPort: number): string => `
table ip stand_in
delete table ip stand_in
table ip stand_in {
  chain prerouting {
    type filter hook prerouting priority mangle
    tcp dport ${port} socket wildcard <= 1 accept
    ip daddr 127.0.0.1 tcp dport ${port} tproxy to 127.0.0.1:${listenerPort}
  }
}`

export const refusalLogGroup = 1

/** Connections to `port` on any of `addresses` go to `listenerPort` on the loopback instead. */
export interface Detour {
  addresses: string[]
  port: number
  listenerPort: number
}

/** A sandbox reaches only admitted addresses, and whichever name server it asks, ours answers. */
export const guardRules = (resolverPort: number, detours: Detour[]): string => `
table ip guard {
  set admitted { type ipv4_addr; }
  chain detour {
    type nat hook output priority -100
    ip daddr != 127.0.0.0/8 udp dport 53 redirect to :${resolverPort}
    ${detours.map(detourRule).join('\n')}
  }
  chain output {
    type filter hook output priority filter; policy drop
    oifname "lo" accept
    ip daddr 127.0.0.1 accept comment "a detoured packet still names its first interface"
    ip daddr ${addresses.gateway} accept
    tcp dport 53 goto refuse
    ip daddr @admitted accept
    goto refuse
  }
  chain refuse {
    log group ${refusalLogGroup}
    meta l4proto tcp reject with tcp reset
    reject
  }
}`

const detourRule = ({ addresses, port, listenerPort }: Detour): string =>
  `ip daddr { ${addresses.join(', ')} } tcp dport ${port} redirect to :${listenerPort}`

export const admitRules = (admitted: string[]): string =>
  `add element ip guard admitted { ${admitted.join(', ')} }`
