import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { packageRoot, readEnvironment, requireTool } from '../daemon/src/shared/system/index.ts'
import { fixture, startWorld } from './kit/world.ts'

const nsswitch = 'passwd: files\nhosts:  files mdns4_minimal [NOTFOUND=return] dns # mine\n'

/** Covers `/etc` and `/var/lib`, in the test machine's mount namespace, with folders of the test's. */
async function withOwnEtc(world, files) {
  const [etc, lib] = [join(world.dir, 'system/etc'), join(world.dir, 'system/lib')]
  world.write(etc, { 'nsswitch.conf': nsswitch, passwd: 'root:x:0:0::/:/bin/sh\n', ...files })
  world.write(lib, { other: '' })
  world.write(world.dir, { 'opt/bin/systemctl': fixture('stands-in-for-systemctl.sh') })
  if (existsSync('/etc/ld.so.cache')) cpSync('/etc/ld.so.cache', join(etc, 'ld.so.cache'))
  await world.output(['mount', '--bind', lib, '/var/lib'])
  await world.output(['mount', '--bind', etc, '/etc'])
  const script = world.pathOf(join(packageRoot, 'scripts/setup-dns.sh'))
  const describe = (path) => {
    const stat = statSync(path)
    return stat.isFile() ? `${stat.mode} ${stat.mtimeMs} ${readFileSync(path, 'latin1')}` : 'folder'
  }
  const system = join(world.dir, 'system')
  return {
    etc,
    setUp: (args, options) => world.run([script, ...args], options),
    read: (name) => readFileSync(join(etc, name), 'utf8'),
    everything: () =>
      Object.fromEntries(
        readdirSync(system, { recursive: true }).map((name) => [
          name,
          describe(join(system, name)),
        ]),
      ),
  }
}

test('a plain dnsmasq learns colony.local after asking, and forgets it again', async () => {
  const DNSMASQ = requireTool('dnsmasq', readEnvironment())
  const env = { COLONY_DNS_PORT: '5399', RUNNING: 'dnsmasq', DNSMASQ }
  await using world = await startWorld({ user: 'root', env })
  await world.colony('up')
  const { setUp, read, everything } = await withOwnEtc(world, {
    'resolv.conf': 'nameserver 127.0.0.1\n',
    'dnsmasq.conf': 'no-resolv\nbind-interfaces\naddress=/example.test/203.0.113.7',
  })
  await world.output(['systemctl', 'restart', 'dnsmasq'])
  const resolve = async (name) => (await world.run(['getent', 'hosts', name])).stdout.split(' ')[0]
  const before = everything()
  expect(await resolve('a-3000.colony.local')).toBe('')

  expect((await setUp(['--dry-run'])).stdout).toContain('+server=/colony.local/127.0.0.1#5399')
  const declined = await setUp([], { input: 'n\n' })
  expect(declined.exitCode).toBe(1)
  expect(declined.stdout).toContain('-hosts:  files mdns4_minimal [NOTFOUND=return] dns')
  expect(everything()).toEqual(before)

  expect((await setUp([], { input: 'y\n' })).stdout).toContain('names under colony.local resolve')
  expect(await resolve('a-3000.colony.local')).toBe('127.0.0.1')
  expect(await resolve('example.test')).toBe('203.0.113.7')
  expect(read('nsswitch.conf')).toBe('passwd: files\nhosts:  files mdns4_minimal dns # mine\n')
  expect((await setUp(['--yes'])).stdout).toContain('Nothing to change')
  const moved = await setUp(['--yes'], { env: { COLONY_DNS_PORT: '5400' } })
  expect(moved.stdout).toContain('does not resolve yet')

  expect((await setUp(['--undo', '--yes'])).exitCode).toBe(0)
  expect(everything()).toEqual(before)
  expect(await resolve('a-3000.colony.local')).toBe('')
})

test('the other resolvers get their files, and what cannot be done safely is refused', async () => {
  await using world = await startWorld({ user: 'root' })
  const { etc, setUp, read, everything } = await withOwnEtc(world, {
    'resolv.conf': 'nameserver 127.0.0.53\n',
  })
  const resolved = { env: { RUNNING: 'systemd-resolved' } }
  const before = everything()
  const refusal = async (...call) => {
    const files = everything()
    const { exitCode, stderr } = await setUp(...call)
    expect(exitCode).not.toBe(0)
    expect(everything()).toEqual(files)
    return stderr
  }
  expect(await refusal(['--yes'])).toContain('none of systemd-resolved')
  expect(await refusal(['--yes'], { env: { COLONY_DNS_PORT: '53\nx' } })).toContain(
    'must be a port',
  )

  await setUp(['--yes'], resolved)
  expect(read('systemd/resolved.conf.d/colony.conf')).toContain(
    '[Resolve]\nDNS=127.0.0.1:5354\nDomains=~colony.local\n',
  )
  await setUp(['--undo', '--yes'])
  expect(everything()).toEqual(before)

  await setUp(['--yes'], { env: { RUNNING: 'NetworkManager' } })
  expect(read('NetworkManager/conf.d/zz-colony.conf')).toContain('[main]\ndns=dnsmasq\n')
  expect(read('NetworkManager/dnsmasq.d/colony.conf')).toContain('/colony.local/127.0.0.1#5354')
  const written = read('nsswitch.conf')
  world.write(etc, { 'nsswitch.conf': `${written}group: files\n` })
  expect(await refusal(['--undo', '--yes'])).toContain('/etc/nsswitch.conf has been edited')
  world.write(etc, { 'nsswitch.conf': written })
  await setUp(['--undo', '--yes'])
  expect(everything()).toEqual(before)
  expect(readFileSync(join(world.home, 'systemctl.log'), 'utf8')).toBe(
    'restart systemd-resolved\n'.repeat(2) + 'reload NetworkManager\n'.repeat(2),
  )

  world.write(etc, { 'systemd/resolved.conf': '[Resolve]\nDNS=203.0.113.53\n' })
  expect(await refusal(['--yes'], resolved)).toContain('resolved.conf sets DNS=')
})
