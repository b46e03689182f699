import { closeSync, mkdirSync, openSync } from 'node:fs'
import type { Logger } from 'pino'
import { agentContract, type AgentHandlers } from '../contracts/agent-daemon/index.ts'
import type { ProcessHost } from '../contracts/keeper/index.ts'
import { serve } from '../shared/rpc/index.ts'
import { openDatabase } from '../shared/sqlite/index.ts'
import { installedBuildOf, layoutOf, type Environment } from '../shared/system/index.ts'
import { Approvals } from './approvals.ts'
import { colonyServerMethods } from './colony-server.ts'
import { historyMethods } from './history/methods.ts'
import { addedMethods } from './hld/additions.ts'
import { announceExpiries } from './hld/expiry.ts'
import { hldMethods } from './hld/methods.ts'
import { subscribe } from './hld/subscribe.ts'
import { Journal } from './journal.ts'
import { OpenAgents } from './open-agents.ts'
import { migrations } from './schema.ts'
import { Sessions } from './sessions.ts'

/** Starts the agent daemon, and returns the function that stops it. It may ask for that itself. */
export async function startAgentDaemon(
  environment: Environment,
  host: ProcessHost,
  log: Logger,
  requestStop: () => void,
) {
  const release = { contract: agentContract.version, build: installedBuildOf('agent-daemon') }
  const layout = layoutOf(environment.home)
  mkdirSync(layout.home, { recursive: true, mode: 0o700 })
  // Transcripts are private, and SQLite would make the file readable by all.
  closeSync(openSync(layout.agentDatabase, 'a', 0o600))
  const database = openDatabase(layout.agentDatabase, migrations)
  const journal = new Journal(database)
  const approvals = new Approvals(journal)
  const agents = new OpenAgents(host, environment.agentIdleSeconds * 1000)
  const sessions = new Sessions({ journal, approvals, agents, environment, log })

  const methods = {
    ...hldMethods(sessions, { approvals, journal, environment }),
    ...historyMethods(database, journal),
    ...colonyServerMethods(journal),
    ...addedMethods(sessions, journal.records),
    hello: () => release,
    stopIfIdle() {
      const isStopping = sessions.closeIfIdle()
      // By then the answer has been written.
      if (isStopping) setImmediate(requestStop)
      return { isStopping }
    },
  }
  const stopServing = await serve(layout.agentSocket, {
    methods: methods satisfies AgentHandlers,
    subscribe: (params, socket) => subscribe(params, socket, journal),
  })
  // Only with the socket in hand: until then, unfinished turns may be a living daemon's.
  sessions.recover()
  const stopAnnouncing = announceExpiries(journal, log)

  return async () => {
    stopAnnouncing()
    await sessions.close()
    await stopServing()
    database.close()
  }
}
