import type { TurnResult } from '../../../contracts/agent-daemon/index.ts'
import { codex, codexLoginOf } from '../../../shared/agents/index.ts'
import { readEnvironment } from '../../../shared/system/index.ts'
import type { Driver, Launch, Spawn, Turn, TurnPorts } from '../../driver.ts'
import { commandFor } from './command.ts'
import { Server } from './server.ts'
import { openThread, type Thread } from './thread.ts'
import { runTurn } from './turn.ts'

export const codexDriver: Driver = {
  ...codex,
  open(launch: Launch, spawn: Spawn) {
    const login = codexLoginOf(readEnvironment(launch.daemonVariables))
    const start = async () => new Server(await login.during(() => spawn(commandFor(launch))))
    let thread: Thread | undefined
    return {
      async runTurn({ prompt }: Turn, ports: TurnPorts): Promise<TurnResult> {
        thread ??= await openThread(await start(), launch, ports)
        ports.started(thread.id, thread.model)
        return ports.interrupted.aborted
          ? { outcome: 'interrupted' }
          : runTurn(thread, prompt, ports)
      },
    }
  },
}
