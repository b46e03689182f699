import { setTimeout as delay } from 'node:timers/promises'
import { runToEnd, type Command } from '../../contracts/keeper/index.ts'
import {
  databaseJob,
  type DatabaseCommands,
  type DatabaseServer,
} from '../../contracts/machine/index.ts'
import type { Colony } from './colony.ts'
import type { CommandPorts } from './commands.ts'
import { StepError } from './failures.ts'
import { blameLimit, type LimitPorts } from './limits.ts'
import { afterExit } from './rules/restart.ts'

export type DatabasePorts = LimitPorts & CommandPorts

type PreparedServer = DatabaseServer & Pick<DatabaseCommands, 'prepare'>

const readyTimeoutMs = 120_000
const pollMs = 25
const stopGraceMs = 30_000
/** What keeps a server down, such as a full disk, may pass. So it is never given up. */
const crashLoopDelayMs = 15_000

/** Resolves when the app can use its database. A server that the keeper holds is left running. */
export async function startDatabase(
  colony: Colony,
  signal: AbortSignal,
  ports: DatabasePorts,
): Promise<void> {
  const database = await ports.machine.sandboxes.prepareDatabase(colony.spec)
  if (!database) return
  const { prepare, server } = database
  if (server) return startServer(colony, { ...server, prepare }, signal, ports)
  const { exitCode, complaint } = await run(colony, prepare, signal, ports)
  if (exitCode !== 0) throw failure(colony, `could not be made: ${complaint}`)
}

/** Restarts the server whenever it exits, until `signal` aborts. */
export async function superviseDatabase(
  colony: Colony,
  signal: AbortSignal,
  ports: DatabasePorts,
): Promise<void> {
  if (!hasServer(colony)) return
  const job = { id: colony.id, name: databaseJob }
  for (let earlierQuickCrashes = 0; ;) {
    const startedAtMs = ports.now().getTime()
    const database = await ports.machine.sandboxes.prepareDatabase(colony.spec)
    if (!database?.server) return
    await launch(colony, database.server, signal, ports)
    const { exitCode } = await ports.keeper.call('awaitJob', job, signal)
    const lastedMs = ports.now().getTime() - startedAtMs
    const next = afterExit('always', { exitCode, lastedMs, earlierQuickCrashes })
    const delayMs = next.action === 'restart' ? next.delayMs : crashLoopDelayMs
    if (next.action === 'restart') earlierQuickCrashes = next.quickCrashes
    const exit = `Exited with code ${exitCode}.${await blameLimit(colony, exitCode, ports)}`
    await colony.note(`${exit} Restarting in ${delayMs} ms.`, databaseJob)
    await ports.keeper.call('dropJob', { ...job, graceMs: 0 }, signal)
    await delay(delayMs, undefined, { signal })
  }
}

/** `endClients` runs first, so that services can use the database to their last moment. */
export async function stopDatabase(
  colony: Colony,
  endClients: () => Promise<void>,
  ports: DatabasePorts,
): Promise<void> {
  const { id } = colony
  if (!hasServer(colony) || !(await ports.keeper.call('find', { id }))) return
  await endClients()
  await ports.keeper.call('dropJob', { id, name: databaseJob, graceMs: stopGraceMs })
}

async function startServer(
  colony: Colony,
  server: PreparedServer,
  signal: AbortSignal,
  ports: DatabasePorts,
) {
  const job = { id: colony.id, name: databaseJob }
  await launch(colony, server, signal, ports)
  const decided = new AbortController()
  const untilDecided = AbortSignal.any([signal, decided.signal])
  const exit = await Promise.race([
    ports.keeper.call('awaitJob', job, untilDecided),
    awaitReady(colony, server, untilDecided, ports),
  ]).finally(() => decided.abort())
  if (!exit) return
  const blame = await blameLimit(colony, exit.exitCode, ports)
  throw failure(colony, `exited with code ${exit.exitCode} before it was ready.${blame}`)
}

async function launch(
  colony: Colony,
  server: DatabaseServer,
  signal: AbortSignal,
  ports: DatabasePorts,
): Promise<void> {
  const title = `${server.title} on port ${server.port}`
  const job = {
    id: colony.id,
    name: databaseJob,
    title,
    command: server.serve,
    stopSignal: server.stopSignal,
  }
  await ports.keeper.call('startJob', job, signal)
}

async function awaitReady(
  colony: Colony,
  server: PreparedServer,
  signal: AbortSignal,
  ports: DatabasePorts,
) {
  const { id } = colony
  const deadline = ports.now().getTime() + readyTimeoutMs
  let problem = `nothing listens on port ${server.port}.`
  while (ports.now().getTime() < deadline) {
    if (await ports.keeper.call('isListening', { id, port: server.port }, signal)) {
      const { exitCode, complaint } = await run(colony, server.prepare, signal, ports)
      if (exitCode === 0) return
      if (exitCode !== server.notReadyExitCode) throw failure(colony, `said: ${complaint}`)
      problem = complaint
    }
    await delay(pollMs, undefined, { signal })
  }
  throw failure(colony, `was not ready after ${readyTimeoutMs / 1000} s: ${problem}`)
}

async function run(
  colony: Colony,
  command: Command,
  signal: AbortSignal,
  { keeper }: DatabasePorts,
) {
  const { exitCode, stderr } = await runToEnd(keeper, colony.id, command, { signal })
  signal.throwIfAborted()
  return { exitCode, complaint: stderr.trim() }
}

function failure({ record }: Colony, what: string): StepError {
  const hint = `Mend that, or change [database] in colony.toml, then: colony start ${record.name}`
  return new StepError(databaseJob, `The database ${what}`, hint)
}

const hasServer = ({ record: { config } }: Colony) =>
  config.database !== null && config.database.type !== 'sqlite'
