import { join } from 'node:path'
import type { Logger } from 'pino'
import { layoutOf, requireTool, type Environment } from '../shared/system/index.ts'
import { runHelper } from './helpers.ts'
import { Limiter } from './limits/limiter.ts'

export type Host = Awaited<ReturnType<typeof prepareHost>>

/** Finds the keeper's programs, and gives its namespaces their own `/proc` and terminals. */
export async function prepareHost(
  environment: Environment,
  user: { uid: number; gid: number },
  log: Logger,
) {
  const tool = (name: Parameters<typeof requireTool>[0]) => requireTool(name, environment)
  const mount = tool('mount')
  await runHelper([mount, '--no-mtab', '--types=proc', 'proc', '/proc'])
  const ptsOptions = '--options=newinstance,ptmxmode=0666,mode=0620'
  await runHelper([mount, '--no-mtab', '--types=devpts', ptsOptions, 'devpts', '/dev/pts'])
  await runHelper([mount, '--no-mtab', '--bind', '/dev/pts/ptmx', '/dev/ptmx'])
  const limiter = new Limiter(join(layoutOf(environment.home).runDir, 'cgroups'), log)
  await limiter.clearLeftovers()
  return {
    user,
    limiter,
    tools: {
      bwrap: tool('bwrap'),
      catatonit: tool('catatonit'),
      ip: tool('ip'),
      nft: tool('nft'),
      nsenter: tool('nsenter'),
      setpriv: tool('setpriv'),
      slirp4netns: tool('slirp4netns'),
      unshare: tool('unshare'),
    },
  }
}
