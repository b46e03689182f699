import { readdirSync, readlinkSync } from 'node:fs'
import { json } from 'node:stream/consumers'
import type { Command, SandboxSpec } from '../../contracts/keeper/index.ts'
import { sendSignal, type Mount } from '../../shared/system/index.ts'
import { holdOpen, startHelper } from '../helpers.ts'
import type { Host } from '../host.ts'

export interface Namespaces {
  /** The first process inside. When it dies, the kernel ends all the others. */
  initPid: number
  ended: Promise<void>
}

const initPath = '/run/colony/init'
const nobodyId = 65534

/** A user namespace that maps back to the user's own uid, and every other kind within it. */
export async function makeNamespaces(spec: SandboxSpec, host: Host): Promise<Namespaces> {
  const { tools, user } = host
  const { child, pipes, ready } = startHelper(
    [
      tools.bwrap,
      ...['user', 'pid', 'net', 'ipc', 'uts'].map((kind) => `--unshare-${kind}`),
      ...['--uid', String(user.uid), '--gid', String(user.gid), '--cap-drop', 'ALL'],
      ...['--hostname', spec.hostname, '--as-pid-1', '--new-session', '--info-fd', '3'],
      ...['--ro-bind', '/', '/', '--dev', '/dev', '--dev-bind', '/dev/pts', '/dev/pts'],
      // Root needs no capability to write the kernel's settings.
      ...['--proc', '/proc', '--ro-bind', '/proc/sys', '/proc/sys'],
      ...spec.mounts.flatMap(mountArguments),
      ...['--ro-bind', tools.catatonit, initPath],
      ...spec.mounts.flatMap(sealArguments),
      ...holdOpen(initPath),
    ],
    1,
  )
  const ended = new Promise<void>((resolve) => child.once('exit', () => resolve()))
  const [info] = await Promise.all([...pipes.map((pipe) => json(pipe).catch(() => ({}))), ready])
  const initPid = (info as { 'child-pid': number })['child-pid']
  try {
    const release = await host.limiter.bind(spec.id, initPid, spec.limits)
    return { initPid, ended: ended.then(release) }
  } catch (error) {
    sendSignal(initPid, 'SIGKILL')
    throw error
  }
}

function mountArguments(mount: Mount): string[] {
  if (mount.kind !== 'hide') {
    return [mount.kind === 'read' ? '--ro-bind' : '--bind', mount.source, mount.target]
  }
  return mount.isDirectory ? ['--tmpfs', mount.target] : ['--ro-bind', '/dev/null', mount.target]
}

/** A hiding place takes mount points first and becomes read-only last, unless it is covered. */
function sealArguments(mount: Mount, index: number, all: readonly Mount[]): string[] {
  if (mount.kind !== 'hide' || !mount.isDirectory) return []
  const isCovered = all
    .slice(index + 1)
    .some((later) => `${mount.target}/`.startsWith(`${later.target}/`))
  return isCovered ? [] : ['--remount-ro', mount.target]
}

/** The command line that runs `command` inside, within its limits and with no capability to gain. */
export function enterArguments(initPid: number, command: Command, host: Host): string[] {
  const { tools, user } = host
  const isDisguised = user.uid === 0 && command.refusesRoot
  return [
    ...(host.limiter.of(initPid)?.cgroup.joinArguments ?? []),
    tools.nsenter,
    ...[`--target=${initPid}`, '--user', '--mount', '--net', '--ipc', '--uts'],
    ...['--preserve-credentials', `--wdns=${command.cwd}`, '--'],
    // Mapping root to another uid takes a capability, so it comes before they are dropped.
    ...(isDisguised
      ? [tools.unshare, `--map-user=${nobodyId}`, `--map-group=${nobodyId}`, '--']
      : []),
    ...[tools.setpriv, '--no-new-privs'],
    // Every other uid has lost its capabilities at the exec of setpriv.
    ...(user.uid === 0 && !isDisguised ? ['--bounding-set=-all', '--inh-caps=-all'] : []),
    '--',
    ...command.argv,
  ]
}

/** The processes that share a PID namespace with `initPid`, apart from it. */
export function processesBeside(initPid: number): number[] {
  const namespace = pidNamespaceOf(initPid)
  if (!namespace) return []
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && pid !== initPid && pidNamespaceOf(pid) === namespace)
}

function pidNamespaceOf(pid: number): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/ns/pid`)
  } catch {
    return undefined
  }
}
