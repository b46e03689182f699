import { delegatedScope } from '../../shared/cgroups/index.ts'
import { daemonArguments, requireTool, type Environment } from '../../shared/system/index.ts'

/**
 * The keeper is root of a user, mount and PID namespace of its own, so that when it dies the kernel
 * ends every colony's processes with it. It stays in the host's network, to which it could never
 * return.
 */
export async function keeperCommand(environment: Environment): Promise<string[]> {
  return [
    ...(await delegatedScope(environment)),
    requireTool('unshare', environment),
    ...['--user', '--map-root-user', '--mount', '--propagation=slave', '--pid', '--kill-child'],
    requireTool('catatonit', environment),
    '--',
    process.execPath,
    ...daemonArguments('keeper'),
    String(process.getuid?.()),
    String(process.getgid?.()),
  ]
}
