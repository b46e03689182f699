import { once } from 'node:events'
import { connect } from 'node:net'
import type { Logger } from 'pino'
import { KeeperClient } from '../../contracts/keeper/index.ts'
import {
  ManagedProcess,
  daemonArguments,
  layoutOf,
  type Environment,
} from '../../shared/system/index.ts'
import { keeperCommand } from './keeper-command.ts'

export function keeperCompanion(environment: Environment, log: Logger) {
  const layout = layoutOf(environment.home)
  const client = new KeeperClient(layout.keeperSocket)
  // The companion is the wrapper that makes the keeper's namespaces.
  let innerPid: number | null = null
  const companion = new ManagedProcess(
    {
      name: 'keeper',
      async launch() {
        innerPid = null
        return { argv: await keeperCommand(environment), env: environment.variables }
      },
      check: async () => (innerPid = (await client.call('hello', {})).pid),
    },
    layout,
    log,
  )
  return { companion, client, pid: () => companion.pid && innerPid }
}

export function agentCompanion(environment: Environment, log: Logger): ManagedProcess {
  const layout = layoutOf(environment.home)
  return new ManagedProcess(
    {
      name: 'agent-daemon',
      launch: () => ({
        argv: [process.execPath, ...daemonArguments('agent-daemon')],
        env: environment.variables,
      }),
      async check() {
        const socket = connect(layout.agentSocket)
        await once(socket, 'connect')
        socket.destroy()
      },
    },
    layout,
    log,
  )
}
