import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readOrEmpty, type Environment, type Layout } from '../../shared/system/index.ts'
import { bindingsOf, everywhere, loopback, ownAddresses, plainBindingsOf } from './addresses.ts'

/** What Caddy and dnsmasq are started with, and cannot change while they run. */
export type Listeners = ReturnType<typeof listenersOf>

export function listenersOf({ listen, https }: Pick<Environment, 'listen' | 'https'>) {
  const bindings = bindingsOf(listen)
  return {
    plain: plainBindingsOf({ listen, https }),
    secure: https ? bindings : [],
    https,
    // dnsmasq cannot vary its answer for a whole domain by who asks, so each address gets its own.
    resolvers:
      listen === everywhere
        ? [loopback, ...ownAddresses()].map((answer) => ({ bindings: [answer], answer }))
        : [{ bindings, answer: listen }],
  }
}

const fileOf = (layout: Layout) => join(layout.runDir, 'listeners.json')

/** Those of the last supervisor. */
export function readListeners(layout: Layout): Listeners {
  try {
    return JSON.parse(readOrEmpty(fileOf(layout))) as Listeners
  } catch {
    return listenersOf({ listen: loopback, https: undefined })
  }
}

export function writeListeners(layout: Layout, listeners: Listeners): void {
  writeFileSync(fileOf(layout), JSON.stringify(listeners))
}
