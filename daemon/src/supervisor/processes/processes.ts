import type { Logger } from 'pino'
import { AgentClient, agentContract } from '../../contracts/agent-daemon/index.ts'
import { KeeperClient, keeperContract } from '../../contracts/keeper/index.ts'
import { daemonArguments, layoutOf, type Environment } from '../../shared/system/index.ts'
import { keeperCommand } from './keeper-command.ts'
import { LastingProcess } from './lasting.ts'

/** The keeper and the agent daemon: found again or started, and kept running. */
export class Processes {
  readonly keeper: LastingProcess
  readonly agentDaemon: LastingProcess
  /** Clients whose calls are never held back, for greeting and replacing the two. */
  readonly direct: { keeper: KeeperClient; agentDaemon: AgentClient }
  /** The managed process is the wrapper that makes the keeper's namespaces. */
  #keeperPid: number | null = null

  constructor(environment: Environment, log: Logger) {
    const layout = layoutOf(environment.home)
    const env = environment.variables
    this.direct = {
      keeper: new KeeperClient(layout.keeperSocket),
      agentDaemon: AgentClient.at(layout.agentSocket),
    }
    this.keeper = new LastingProcess(
      {
        contract: keeperContract,
        launch: async () => {
          this.#keeperPid = null
          return { argv: await keeperCommand(environment), env }
        },
        greet: async () => {
          const { pid, ...release } = await this.direct.keeper.release()
          this.#keeperPid = pid
          return release
        },
      },
      layout,
      log,
    )
    this.agentDaemon = new LastingProcess(
      {
        contract: agentContract,
        launch: () => ({ argv: [process.execPath, ...daemonArguments('agent-daemon')], env }),
        greet: () => this.direct.agentDaemon.release(),
      },
      layout,
      log,
    )
  }

  get pids(): { keeper: number | null; agentDaemon: number | null } {
    return {
      keeper: this.keeper.managed.pid && this.#keeperPid,
      agentDaemon: this.agentDaemon.managed.pid,
    }
  }

  async start(): Promise<void> {
    await Promise.all([this.keeper.managed.start(), this.agentDaemon.managed.start()])
  }

  async stop(): Promise<void> {
    await Promise.all([this.agentDaemon.managed.stop(), this.keeper.managed.stop()])
  }
}
