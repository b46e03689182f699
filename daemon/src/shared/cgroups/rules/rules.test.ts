import { expect, test } from 'vitest'
import { placeOf } from './hierarchy.ts'
import { refusal } from './refusal.ts'

const v2 = '30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n'

test('on v2, colonies go beside the keeper in its scope', () => {
  const cgroup = '0::/user.slice/run-1.scope/colony-keeper\n'
  expect(placeOf('memory', { cgroup, mountinfo: v2 })).toEqual({
    version: 2,
    dir: '/sys/fs/cgroup/user.slice/run-1.scope',
  })
  expect(placeOf('memory', { cgroup, mountinfo: '' })).toBeUndefined()
})

test('v1 wins where it has the controller, also in a container that mounts only its own part', () => {
  const proc = {
    cgroup: '3:cpuset:/\n2:cpu,cpuacct:/box/a:b\n0::/\n',
    mountinfo: `${v2}31 24 0:27 /box /c\\040g rw - cgroup cgroup rw,cpu,cpuacct
32 24 0:27 /other /elsewhere rw - cgroup cgroup rw,cpu,cpuacct\n`,
  }
  expect(placeOf('cpu', proc)).toEqual({ version: 1, dir: '/c g/a:b' })
  expect(placeOf('pids', proc)).toEqual({ version: 2, dir: '/sys/fs/cgroup' })
})

test.each([
  ['ENOENT', 'Delegate=cpu memory pids'],
  ['EBUSY', 'systemd-run --user'],
  ['EACCES', 'systemd-run --user'],
])('%s from v2 has its fix', (code, fix) => {
  expect(refusal('cpus', { version: 2, dir: '/x' }, { code }).hint).toContain(fix)
})
