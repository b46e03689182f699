import { once } from 'node:events'
import { mkdtempDisposableSync, readdirSync, writeFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest'
import { packageRoot, readEnvironment, requireTool } from '../../daemon/src/shared/system/index.ts'
import type { Check } from '../../daemon/src/local/doctor/check.ts'
import { diagnose } from '../../daemon/src/local/doctor/diagnose.ts'

const machine = readEnvironment()
const scratch = () => mkdtempDisposableSync(join(tmpdir(), 'colony-doctor-'))
const byName = (checks: Check[]) => Object.fromEntries(checks.map((check) => [check.name, check]))

async function diagnoseWith(variables) {
  const { PATH } = machine.variables
  return byName(
    await diagnose(readEnvironment({ PATH, COLONY_TOOLS: machine.toolsDir, ...variables })),
  )
}

/** Runs the doctor in namespaces of its own, after `damage` has broken something there. */
async function diagnoseAfter(damage: string) {
  const script = `
    import { diagnose } from '${packageRoot}/daemon/src/local/doctor/index.ts'
    import { readEnvironment } from '${packageRoot}/daemon/src/shared/system/index.ts'
    console.log(JSON.stringify(await diagnose(readEnvironment())))`
  const { stdout } = await execa(requireTool('unshare', machine), [
    ...['--map-root-user', '--mount', '--net', 'sh', '-ec', `${damage}; exec "$@"`, 'sh'],
    ...[process.execPath, '--input-type=module', '--eval', script],
  ])
  return byName(JSON.parse(stdout))
}

test('a machine that is set up passes, and nothing is left behind', async () => {
  using dir = scratch()
  // Whether this user may open the device is not for set-up to change.
  const { '/dev/net/tun': _tun, ...checks } = await diagnoseWith({
    COLONY_HOME: join(dir.path, 'a/b'),
  })
  expect(Object.values(checks).filter(({ ok, fix }) => !ok || fix)).toEqual([])
  expect(Object.keys(checks)).toEqual(expect.arrayContaining(['jj', 'colony network', 'node-pty']))
  expect(readdirSync(dir.path)).toEqual([])
})

test('a missing, an old and a broken tool each say so', async () => {
  using dir = scratch()
  writeFileSync(join(dir.path, 'caddy'), '#!/bin/sh\necho 2.6.2', { mode: 0o755 })
  writeFileSync(join(dir.path, 'git'), '#!/bin/sh\necho no libz >&2; exit 1', { mode: 0o755 })
  const checks = await diagnoseWith({ PATH: dir.path, COLONY_TOOLS: dir.path })
  expect(checks.jj).toMatchObject({ ok: false, detail: 'not installed', fix: 'Run: colony setup' })
  expect(checks.caddy).toMatchObject({ ok: false, detail: expect.stringMatching(/2\.6\.2.*2\.7/) })
  expect(checks.git).toMatchObject({ ok: false, detail: expect.stringContaining('no libz') })
  expect(checks['user namespaces']?.ok).toBe(true)
})

test('a ban on user namespaces names the setting', async () => {
  const checks = await diagnoseAfter('echo 0 > /proc/sys/user/max_user_namespaces')
  expect(checks['user namespaces']?.fix).toContain('sysctl -w user.max_user_namespaces=')
  expect(checks['colony network']?.fix).toBe('Mend user namespaces first.')
  expect(checks.jj?.ok).toBe(true)
})

test('room for just one user namespace fails the nesting', async () => {
  const checks = await diagnoseAfter('echo 1 > /proc/sys/user/max_user_namespaces')
  expect(checks['user namespaces']?.ok).toBe(true)
  expect(checks['nested namespaces']?.fix).toContain('raise the limits')
})

test('a covered /proc and a missing tun device each get their own fix', async () => {
  const checks = await diagnoseAfter(
    'mount --bind /dev/null /proc/uptime; mount -t tmpfs none /dev/net',
  )
  expect(checks['nested namespaces']?.fix).toContain('Parts of /proc are covered')
  expect(checks['/dev/net/tun']?.fix).toContain('modprobe tun')
  expect(checks['colony network']?.ok).toBe(true)
})

test('a port that is set and taken fails, as does a home that is a file', async () => {
  using dir = scratch()
  writeFileSync(join(dir.path, 'home'), '')
  await using server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  const checks = await diagnoseWith({ COLONY_HOME: join(dir.path, 'home'), COLONY_PORT: `${port}` })
  expect(checks.COLONY_PORT?.fix).toContain(`Stop what uses port ${port}`)
  expect(checks.COLONY_HOME?.fix).toContain('a folder that you can write to')
})
