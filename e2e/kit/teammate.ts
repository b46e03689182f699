import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { readEnvironment, requireTool } from '../../daemon/src/shared/system/index.ts'
import type { Machine } from './machine.ts'

export const addresses = { server: '192.0.2.1', teammate: '192.0.2.2' }

/** A second host in a network namespace of its own, with a cable to the test machine. */
export async function startTeammate(machine: Machine) {
  const [ip, unshare] = (['ip', 'unshare'] as const).map((tool) =>
    requireTool(tool, readEnvironment()),
  )
  const resolver = join(machine.dir, 'teammate-resolv.conf')
  writeFileSync(resolver, `nameserver ${addresses.server}\n`)
  const options = { env: { PATH: '/usr/bin:/bin', HOME: machine.dir }, extendEnv: false }
  const boot = 'mount --bind "$0" /etc/resolv.conf && echo booted && exec cat'
  const host = execa(String(unshare), ['--net', '--mount', 'sh', '-c', boot, resolver], options)
  await Promise.race([once(host.stdout, 'data'), host])
  const enter = [`--target=${host.pid ?? 0}`, '--net', '--mount']
  const batch = (...lines: string[]) => ({ ...options, input: lines.join('\n') + '\n' })
  await execa(
    String(ip),
    ['-batch', '-'],
    batch(
      `link add lan type veth peer name eth0 netns ${host.pid ?? 0}`,
      `address add ${addresses.server}/24 dev lan`,
      'link set lan up',
    ),
  )
  await execa(
    'nsenter',
    [...enter, String(ip), '-batch', '-'],
    batch(`address add ${addresses.teammate}/24 dev eth0`, 'link set eth0 up', 'link set lo up'),
  )
  return {
    /** What starts a program there. */
    prefix: ['nsenter', ...enter],
    /** A failure is a result, not an error. */
    run: (...argv: string[]) =>
      execa('nsenter', [...enter, ...argv], { ...options, reject: false }),
    async [Symbol.asyncDispose]() {
      host.stdin.end()
      await host
    },
  }
}
