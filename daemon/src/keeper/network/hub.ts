import type { Socket } from 'node:net'
import { addresses, type Allowlist } from '../../contracts/keeper/index.ts'
import { holdOpen, runHelper, startHelper } from '../helpers.ts'
import type { Host } from '../host.ts'
import { hubRules, uplinkNetwork } from './firewall.ts'
import { raiseGuard } from './guard/guard.ts'
import { Sockets } from './sockets.ts'

type Accept = (socket: Socket) => void

const lastHostNumber = 0xfffe

/** The network namespace between the sandboxes and the world: a bridge, a firewall and an uplink. */
export class Hub {
  readonly sockets = new Sockets()
  readonly #host: Host
  readonly #pid: number
  readonly #taken = new Set<string>()
  readonly #gatewayPorts = new Map<number, Promise<Map<string, Accept>>>()
  readonly #guards = new Map<string, Disposable>()
  #hostNumber = 1

  private constructor(host: Host, pid: number) {
    this.#host = host
    this.#pid = pid
  }

  /** `onLost` is called when a process that the hub depends on dies. */
  static async open(host: Host, onLost: () => void): Promise<Hub> {
    const { unshare, catatonit, slirp4netns } = host.tools
    const holder = startHelper([unshare, '--net', ...holdOpen(catatonit)])
    await holder.ready
    const hub = new Hub(host, Number(holder.child.pid))
    const uplink = startHelper([
      slirp4netns,
      ...['--configure', '--mtu=65520', '--disable-host-loopback', '--ready-fd=1'],
      `--cidr=${uplinkNetwork}`,
      String(holder.child.pid),
      'uplink',
    ])
    await Promise.all([uplink.ready, hub.#buildBridge(), hub.loadRules(hub.#pid, hubRules)])
    holder.child.once('exit', onLost)
    uplink.child.once('exit', onLost)
    return hub
  }

  /**
   * Plugs the network namespace of `pid` into the bridge, and gives its address. With an allowlist
   * it is guarded first, and `note` hears of each refusal.
   */
  async plug(pid: number, allowlist: Allowlist | undefined, note: (text: string) => void) {
    const { ip, link } = this.#nextAddress()
    try {
      if (allowlist) {
        const loadRules = (rules: string) => this.loadRules(pid, rules)
        const sandbox = { pid, sockets: this.sockets, loadRules, note }
        this.#guards.set(ip, await raiseGuard(allowlist, sandbox))
      }
      await this.#link(pid, ip, link)
      return ip
    } catch (error) {
      this.release(ip)
      throw error
    }
  }

  async #link(pid: number, ip: string, link: string): Promise<void> {
    await this.#configure(this.#pid, [
      `link add ${link} mtu 65520 type veth peer name eth0 mtu 65520 netns ${pid}`,
      `link set ${link} addrgenmode none master bridge0`,
      `link set ${link} up type bridge_slave isolated on`,
    ])
    await this.#configure(pid, [
      `address add ${ip}/16 dev eth0`,
      // IPv6 link-local addresses would only fill the neighbour table, which all namespaces share.
      'link set eth0 addrgenmode none',
      'link set eth0 up',
      `route add default via ${addresses.gateway}`,
    ])
  }

  /** The link itself goes with the sandbox's namespace. */
  release(ip: string): void {
    this.#guards.get(ip)?.[Symbol.dispose]()
    this.#guards.delete(ip)
    this.#taken.delete(ip)
  }

  /** Takes the connections that the sandbox at `ip` makes to a port of the gateway. */
  async acceptFrom(ip: string, port: number, accept: Accept): Promise<{ close(): void }> {
    if (!this.#gatewayPorts.has(port)) this.#gatewayPorts.set(port, this.#listenOnGateway(port))
    const bySandbox = await this.#gatewayPorts.get(port)
    bySandbox?.set(ip, accept)
    return { close: () => bySandbox?.delete(ip) }
  }

  loadRules(pid: number, rules: string): Promise<void> {
    return runHelper([...this.#inNetworkOf(pid), this.#host.tools.nft, '--file', '-'], rules)
  }

  async #listenOnGateway(port: number): Promise<Map<string, Accept>> {
    const bySandbox = new Map<string, Accept>()
    try {
      await this.sockets.listen(this.#pid, { address: addresses.gateway, port }, (socket) => {
        const accept = bySandbox.get(socket.remoteAddress ?? '')
        if (accept) accept(socket)
        else socket.destroy()
      })
    } catch (error) {
      this.#gatewayPorts.delete(port)
      throw error
    }
    return bySandbox
  }

  async #buildBridge(): Promise<void> {
    await this.#configure(this.#pid, [
      // Without an address of its own, a bridge takes a new one whenever its ports change.
      'link add bridge0 address 02:00:0a:d5:00:01 mtu 65520 type bridge',
      `address add ${addresses.gateway}/16 dev bridge0`,
      'link set bridge0 up',
    ])
    const enableForwarding = 'echo 1 > /proc/sys/net/ipv4/ip_forward'
    await runHelper([...this.#inNetworkOf(this.#pid), '/bin/sh', '-c', enableForwarding])
  }

  /** Goes round the whole range, so that a new sandbox meets no traces of an old one. */
  #nextAddress(): { ip: string; link: string } {
    this.#hostNumber = this.#hostNumber === lastHostNumber ? 2 : this.#hostNumber + 1
    const number = this.#hostNumber
    const ip = addresses.gateway.replace(/\d+\.\d+$/, `${number >> 8}.${number & 0xff}`)
    if (this.#taken.has(ip)) return this.#nextAddress()
    this.#taken.add(ip)
    return { ip, link: `colony${number}` }
  }

  #configure(pid: number, commands: string[]): Promise<void> {
    const ip = [...this.#inNetworkOf(pid), this.#host.tools.ip, '-batch', '-']
    return runHelper(ip, commands.join('\n'))
  }

  #inNetworkOf(pid: number): string[] {
    return [this.#host.tools.nsenter, `--net=/proc/${pid}/ns/net`, '--no-fork']
  }
}
