import { mkdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { execa } from 'execa'
import { removeCgroup } from '../../daemon/src/shared/cgroups/cgroup.ts'
import { delegatedScope } from '../../daemon/src/shared/cgroups/scope.ts'
import { readEnvironment } from '../../daemon/src/shared/system/index.ts'
import { until } from './until.ts'
import type { World } from './world.ts'

/** As the machine's administrator, in a cgroup namespace: what logging in prepares. */
const logIn = `mount -t cgroup2 none /sys/fs/cgroup
  mount -t tmpfs none /run
  mkdir -p /run/systemd/system
  mkdir -m 700 "$XDG_RUNTIME_DIR"
  chown "$0" "$XDG_RUNTIME_DIR" /sys/fs/cgroup /sys/fs/cgroup/cgroup.procs || :
  exec "$@"`

/** Runs a real `systemd --user` for the world's user, in a cgroup of its own. Dispose of it first. */
export async function startUserManager(world: World) {
  world.env.XDG_RUNTIME_DIR = '/run/session'
  const scope = await delegatedScope(readEnvironment())
  const cgroup = scope.length === 0 ? makeCgroup(basename(world.dir)) : undefined
  const enter = cgroup ? ['sh', '-ec', 'echo 0 >"$0/cgroup.procs"; exec "$@"', cgroup] : scope
  const manager = [...world.asUser, '/lib/systemd/systemd', '--user']
  const inside = ['unshare', '--cgroup', 'sh', '-ec', logIn, String(world.uid), ...manager]
  const [file = '', ...args] = [...enter, ...world.commandLine(inside, { asAdmin: true })]
  const ended = execa(file, args, {
    env: world.env,
    extendEnv: false,
    reject: false,
    stdio: 'ignore',
  })
  const systemctl = (...args: string[]) => world.output(['systemctl', '--user', ...args])
  await until('systemd answers', () => systemctl('show-environment').catch(() => false))
  return {
    systemctl,
    async [Symbol.asyncDispose](): Promise<void> {
      await world.powerOff()
      await ended
      if (cgroup) await removeCgroup(cgroup)
    },
  }
}

function makeCgroup(name: string): string {
  const mount = /^\S+ (\S+) cgroup2 /m.exec(readFileSync('/proc/self/mounts', 'utf8'))?.[1]
  const own = /^0::(.*)/m.exec(readFileSync('/proc/self/cgroup', 'utf8'))?.[1]
  if (!mount || !own) throw new Error('This scenario needs a cgroup v2 hierarchy to be mounted.')
  const dir = join(mount, own, name)
  mkdirSync(dir)
  return dir
}
