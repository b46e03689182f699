import { lookup } from 'node:dns/promises'
import { isIPv4, type AddressInfo } from 'node:net'
import { ColonyError } from '#proto/errors'
import { addresses, type Allowlist } from '../../../contracts/keeper/index.ts'
import { readOrEmpty, SerialQueue } from '../../../shared/system/index.ts'
import { admitRules, guardRules, type Detour } from '../firewall.ts'
import type { Sockets } from '../sockets.ts'
import { filterProxy } from './proxy.ts'
import { Refusals } from './refusals.ts'
import { watchRefusedPackets } from './refused-packets.ts'
import { serveNames } from './resolver.ts'
import { allowedAddresses, isAllowed } from './rules/hosts.ts'

interface GuardedSandbox {
  pid: number
  sockets: Sockets
  loadRules: (rules: string) => Promise<void>
  /** Adds a line to the sandbox's log. */
  note: (text: string) => void
}

const anyLoopbackPort = { address: '127.0.0.1', port: 0 }

/**
 * Closes a sandbox's network to all but the allowed hosts. Its firewall passes only admitted
 * addresses, and its resolver admits those of allowed names, so the traffic itself stays out of the
 * keeper. The rules live in the sandbox's namespace, where no process has the right to change them.
 */
export async function raiseGuard(
  { hosts, proxies }: Allowlist,
  sandbox: GuardedSandbox,
): Promise<Disposable> {
  const { pid, sockets } = sandbox
  using parts = new DisposableStack()
  const refusals = parts.use(new Refusals(sandbox.note))
  const admit = admitter(sandbox)

  const permits = (host: string) => {
    const verdict = isAllowed(hosts, host)
    if (!verdict) refusals.add(host)
    return verdict
  }
  const resolve = async (name: string) => {
    // This address leads to the proxy's filter, wherever the proxy itself moves.
    if (!isAllowed(hosts, name) && proxies.some(({ host }) => host === name)) {
      return [addresses.resolver]
    }
    return permits(name) ? admit(await addressesOf(name)) : []
  }

  try {
    const packetLog = await sockets.openNetfilter(pid)
    parts.use(watchRefusedPackets(packetLog, (target) => refusals.add(target)))
    const resolver = await sockets.bindDatagrams(pid, anyLoopbackPort)
    parts.defer(() => resolver.close())
    await serveNames(resolver, resolve)

    const detours: Detour[] = []
    for (const proxy of proxies) {
      const filter = await sockets.listen(pid, anyLoopbackPort, await filterProxy(proxy, permits))
      parts.defer(() => filter.close())
      detours.push({
        addresses: [addresses.resolver, ...(await addressesOf(proxy.host).catch(() => []))],
        port: proxy.port,
        listenerPort: (filter.address() as AddressInfo).port,
      })
    }
    await sandbox.loadRules(guardRules(resolver.address().port, detours))
    await admit(allowedAddresses(hosts, readOrEmpty('/etc/hosts')))
    return parts.move()
  } catch (cause) {
    const reason = ColonyError.from(cause).message
    throw new ColonyError('unsupported', `network.allow cannot be enforced: ${reason}`, {
      hint: 'Load the kernel modules nft_redir, nft_log and nfnetlink_log, or remove network.allow.',
      cause,
    })
  }
}

/** An address stays admitted, because programs keep answers for longer than they are told to. */
function admitter({ loadRules }: GuardedSandbox) {
  const admitted = new Set<string>()
  const changes = new SerialQueue()
  return (wanted: string[]) =>
    changes.run(async () => {
      const fresh = wanted.filter((address) => !admitted.has(address))
      if (fresh.length > 0) await loadRules(admitRules(fresh))
      for (const address of fresh) admitted.add(address)
      return wanted
    })
}

async function addressesOf(host: string): Promise<string[]> {
  const found = await lookup(host, { family: 4, all: true })
  return found.map(({ address }) => address).filter(isIPv4)
}
