import { networkInterfaces } from 'node:os'
import type { Environment } from '../../shared/system/index.ts'

export const loopback = '127.0.0.1'
export const everywhere = '0.0.0.0'

/** What to bind, so that both `listen` and the loopback are served. */
export function bindingsOf(listen: string): string[] {
  return listen === everywhere ? [listen] : [...new Set([loopback, listen])]
}

/** With HTTPS on, nothing is served to the network without it. */
export function plainBindingsOf({
  listen,
  https,
}: Pick<Environment, 'listen' | 'https'>): string[] {
  return bindingsOf(https ? loopback : listen)
}

/** This machine's IPv4 addresses on its networks. */
export function ownAddresses(): string[] {
  const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? [])
  const found = all.filter(
    ({ family, address }) => family === 'IPv4' && !address.startsWith('127.'),
  )
  return [...new Set(found.map(({ address }) => address))].sort()
}
