import { readEnvironment } from '../../../shared/system/index.ts'
import type { Driver, Launch, Spawn, Turn, TurnPorts, TurnResult } from '../../driver.ts'
import { commandFor } from './command.ts'
import { modelUrls } from './config.ts'
import { Server } from './server.ts'
import { loginOf, prepareState } from './state.ts'
import { openThread, type Thread } from './thread.ts'
import { runTurn } from './turn.ts'

export const codex: Driver = {
  title: 'Codex',
  program: 'codex',
  programVariable: 'COLONY_AGENT_CODEX',
  installHint: 'Install it (npm install -g @openai/codex)',
  abilities: { questions: true, denialReasons: true, fork: true, cost: false },
  conversationsDir: 'codex/sessions',
  modelUrls,
  prepareState,
  open(launch: Launch, spawn: Spawn) {
    const login = loginOf(readEnvironment(launch.daemonVariables))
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
