import { mkdirSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'
import type { Command } from '../../contracts/keeper/index.ts'
import { databaseJob, engineOf, type Engine, type Server } from '../../machine/databases/index.ts'
import { exactPattern, excludeFromDiffs } from '../../machine/dependencies/index.ts'
import { inside } from '../../machine/mounts/index.ts'
import { addPrivateFiles } from '../../machine/store/index.ts'
import type { Mount, Variables } from '../../shared/system/index.ts'
import type { Colony } from './colony.ts'
import { blameLimit } from './limits.ts'
import { afterExit } from './rules/restart.ts'
import { runToEnd } from './run.ts'
import { StepError } from './steps.ts'

const readyTimeoutMs = 120_000
const pollMs = 25
const stopGraceMs = 30_000
/** What keeps a server down, such as a full disk, may pass. So it is never given up. */
const crashLoopDelayMs = 15_000

/** Resolves when the app can use its database. A server that the keeper holds is left running. */
export async function startDatabase(colony: Colony, signal: AbortSignal): Promise<void> {
  const engine = engineFor(colony)
  if (!engine) return
  if (engine.server) return startServer(colony, engine, engine.server, signal)
  const { workspace } = colony.record
  await addPrivateFiles(workspace, engine.workspaceFiles)
  await excludeFromDiffs(workspace, engine.workspaceFiles.map(exactPattern))
  const { exitCode, complaint } = await run(colony, engine.prepare(), signal)
  if (exitCode !== 0) throw failure(colony, `could not be made: ${complaint}`)
}

/** Restarts the server whenever it exits, until `signal` aborts. */
export async function superviseDatabase(colony: Colony, signal: AbortSignal): Promise<void> {
  const server = engineFor(colony)?.server
  if (!server) return
  const job = { id: colony.id, name: databaseJob }
  for (let earlierQuickCrashes = 0; ;) {
    const startedAtMs = Date.now()
    await launch(colony, server, signal)
    const { exitCode } = await colony.context.keeper.call('awaitJob', job, signal)
    const lastedMs = Date.now() - startedAtMs
    const next = afterExit('always', { exitCode, lastedMs, earlierQuickCrashes })
    const delayMs = next.action === 'restart' ? next.delayMs : crashLoopDelayMs
    if (next.action === 'restart') earlierQuickCrashes = next.quickCrashes
    const exit = `Exited with code ${exitCode}.${await blameLimit(colony, exitCode)}`
    await colony.note(`${exit} Restarting in ${delayMs} ms.`, databaseJob)
    await colony.context.keeper.call('dropJob', { ...job, graceMs: 0 }, signal)
    await delay(delayMs, undefined, { signal })
  }
}

/** `endClients` runs first, so that services can use the database to their last moment. */
export async function stopDatabase(colony: Colony, endClients: () => Promise<void>): Promise<void> {
  const { id, context } = colony
  if (!engineFor(colony)?.server || !(await context.keeper.call('find', { id }))) return
  await endClients()
  await context.keeper.call('dropJob', { id, name: databaseJob, graceMs: stopGraceMs })
}

/** Does the slow part of a first start ahead of time. If it fails, that start does it again. */
export async function initialiseDatabase(colony: Colony, niceness: number, signal: AbortSignal) {
  const command = engineFor(colony)?.server?.initialise()
  if (!command) return
  await run(colony, { ...command, argv: ['nice', '-n', String(niceness), ...command.argv] }, signal)
}

export function databaseVariables(colony: Colony): Variables {
  const engine = engineFor(colony)
  if (!engine) return { COLONY_DATABASE_URL: `file:${inside.data}/colony.db` }
  return { ...engine.clientVariables, COLONY_DATABASE_URL: engine.url, DATABASE_URL: engine.url }
}

/** Makes the server's usual socket folder writable, which the rest of `/run` is not. */
export function prepareDatabaseMounts(colony: Colony): Mount[] {
  const server = engineFor(colony)?.server
  if (!server) return []
  mkdirSync(colony.dirs.databaseSockets, { recursive: true, mode: 0o700 })
  return [{ kind: 'write', source: colony.dirs.databaseSockets, target: server.socketDir }]
}

export function engineFor({ record: { config, origin }, context: { environment } }: Colony) {
  return config.database && engineOf(config.database, { environment, root: origin.checkout })
}

async function startServer(colony: Colony, engine: Engine, server: Server, signal: AbortSignal) {
  const job = { id: colony.id, name: databaseJob }
  await launch(colony, server, signal)
  const decided = new AbortController()
  const untilDecided = AbortSignal.any([signal, decided.signal])
  const exit = await Promise.race([
    colony.context.keeper.call('awaitJob', job, untilDecided),
    awaitReady(colony, engine, server, untilDecided),
  ]).finally(() => decided.abort())
  if (!exit) return
  const blame = await blameLimit(colony, exit.exitCode)
  throw failure(colony, `exited with code ${exit.exitCode} before it was ready.${blame}`)
}

async function launch(colony: Colony, server: Server, signal: AbortSignal): Promise<void> {
  const title = `${server.title} on port ${server.port}`
  const job = {
    id: colony.id,
    name: databaseJob,
    title,
    command: server.serve(),
    stopSignal: server.stopSignal,
  }
  await colony.context.keeper.call('startJob', job, signal)
}

async function awaitReady(colony: Colony, engine: Engine, server: Server, signal: AbortSignal) {
  const { id, context } = colony
  const deadline = Date.now() + readyTimeoutMs
  let problem = `nothing listens on port ${server.port}.`
  while (Date.now() < deadline) {
    if (await context.keeper.call('isListening', { id, port: server.port }, signal)) {
      const { exitCode, complaint } = await run(colony, engine.prepare(), signal)
      if (exitCode === 0) return
      if (exitCode !== server.notReadyExitCode) throw failure(colony, `said: ${complaint}`)
      problem = complaint
    }
    await delay(pollMs, undefined, { signal })
  }
  throw failure(colony, `was not ready after ${readyTimeoutMs / 1000} s: ${problem}`)
}

async function run(colony: Colony, command: Command, signal: AbortSignal) {
  const { exitCode, stderr } = await runToEnd(colony, command, { signal })
  signal.throwIfAborted()
  return { exitCode, complaint: stderr.trim() }
}

function failure({ record }: Colony, what: string): StepError {
  const hint = `Mend that, or change [database] in colony.toml, then: colony start ${record.name}`
  return new StepError(databaseJob, `The database ${what}`, hint)
}
