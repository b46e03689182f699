import { closeSync, openSync, readFileSync } from 'node:fs'
import { execa } from 'execa'
import { requireTool, type Environment, type ToolName } from '../../shared/system/index.ts'
import { check, type Check } from './check.ts'
import { namespaceFix, networkFix, nestingFix, tunFix } from './rules/kernel-fixes.ts'

const networkScript = `
  "$1" link add hub type bridge
  "$1" link add outer type veth peer name inner
  "$1" link set outer master hub up
  "$1" link set outer type bridge_slave isolated on
  "$2" 'table ip probe { chain out { type nat hook postrouting priority 100; masquerade; }; }'
`

/** Builds a small likeness of a colony, in namespaces that vanish with each probe. */
export async function checkKernel(environment: Environment): Promise<Check[]> {
  const tool = (name: ToolName) => requireTool(name, environment)
  const inNamespaces = async (...command: string[]) => {
    const kinds = ['--user', '--mount', '--net', '--pid', '--uts', '--ipc']
    const args = [...kinds, '--map-root-user', '--kill-child', '--', ...command]
    const result = await execa(tool('unshare'), args, {
      cwd: '/',
      env: { LC_ALL: 'C' },
      timeout: 30_000,
      killSignal: 'SIGKILL',
      reject: false,
    })
    if (result.failed) throw new Error(result.stderr.split('\n')[0] || result.shortMessage)
  }
  const doNothing = ['/bin/sh', '-c', ':']

  const namespaces = await check(
    'user namespaces',
    async () => {
      await inNamespaces(...doNothing)
      return 'made one, with its own mounts, network and processes'
    },
    () => namespaceFix(readSetting),
  )
  const orNamespacesFirst = (fixFor: (complaint: string) => string) =>
    namespaces.ok ? fixFor : () => 'Mend user namespaces first.'

  const nesting = await check(
    'nested namespaces',
    async () => {
      const view = ['--dev-bind', '/', '/', '--proc', '/proc']
      const nested = [tool('bwrap'), '--unshare-user', '--unshare-pid', ...view, ...doNothing]
      // As in the keeper, bubblewrap needs a /proc that knows its pids.
      await inNamespaces(tool('unshare'), '--mount-proc', ...nested)
      return 'made one inside another, with a fresh /proc'
    },
    orNamespacesFirst((complaint) => nestingFix(complaint, readSetting)),
  )
  const network = await check(
    'colony network',
    async () => {
      await inNamespaces('/bin/sh', '-ec', networkScript, 'sh', tool('ip'), tool('nft'))
      return 'made a bridge, a veth pair and a masquerade rule'
    },
    orNamespacesFirst(networkFix),
  )
  const tun = await check(
    '/dev/net/tun',
    async () => {
      closeSync(openSync('/dev/net/tun', 'r+'))
      if (!network.ok) return 'opens'
      await inNamespaces(tool('ip'), 'tuntap', 'add', 'probe', 'mode', 'tap')
      return 'opens, and made a tap device'
    },
    tunFix,
  )
  return [namespaces, nesting, network, tun]
}

export function readSetting(name: string): string | undefined {
  try {
    return readFileSync(`/proc/sys/${name.replaceAll('.', '/')}`, 'utf8').trim()
  } catch {
    return undefined
  }
}
