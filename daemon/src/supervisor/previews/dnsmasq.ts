import { Resolver } from 'node:dns/promises'
import type { Logger } from 'pino'
import {
  ManagedProcess,
  layoutOf,
  requireTool,
  type Environment,
} from '../../shared/system/index.ts'
import { loopback } from './addresses.ts'
import type { Listeners } from './listeners.ts'
import { domains } from './rules/hosts.ts'

/** Answers every name under `colony.local` with Caddy's address, and nothing else. */
export function dnsmasq(
  { bindings, answer }: Listeners['resolvers'][number],
  port: () => number,
  environment: Environment,
  log: Logger,
): ManagedProcess {
  const [address = loopback] = bindings
  return new ManagedProcess(
    {
      name: address === loopback ? 'dnsmasq' : `dnsmasq-${address}`,
      launch: () => ({
        argv: [
          requireTool('dnsmasq', environment),
          ...['--keep-in-foreground', '--log-facility=-', '--conf-file=/dev/null', '--pid-file='],
          // It keeps the uid that it has. Changing it fails in a user namespace.
          ...['--user=root', '--group='],
          ...['--no-resolv', '--no-hosts', '--bind-interfaces'],
          ...[`--listen-address=${bindings.join()}`, `--port=${port()}`],
          ...[`--local=/${domains.local}/`, `--address=/${domains.local}/${answer}`],
        ],
        env: {},
      }),
      check() {
        const resolver = new Resolver({ timeout: 250, tries: 1 })
        resolver.setServers([`${address}:${port()}`])
        return resolver.resolve4(`ready.${domains.local}`)
      },
    },
    layoutOf(environment.home),
    log,
  )
}
