import { mkdirSync } from 'node:fs'
import type { ColonySpec, DatabaseCommands, Source } from '../../contracts/machine/index.ts'
import type { Environment, Mount, Variables } from '../../shared/system/index.ts'
import { engineOf, type Engine } from '../databases/index.ts'
import { exactPattern, excludeFromDiffs } from '../dependencies/index.ts'
import { inside, type ColonyDirs } from '../mounts/index.ts'
import { addPrivateFiles } from '../store/index.ts'

export function engineFor({ config, origin }: Source, environment: Environment): Engine | null {
  return config.database && engineOf(config.database, { environment, root: origin.checkout })
}

export function databaseVariables(colony: Source, environment: Environment): Variables {
  const engine = engineFor(colony, environment)
  if (!engine) return { COLONY_DATABASE_URL: `file:${inside.data}/colony.db` }
  return { ...engine.clientVariables, COLONY_DATABASE_URL: engine.url, DATABASE_URL: engine.url }
}

export async function prepareDatabase(
  colony: ColonySpec,
  environment: Environment,
): Promise<DatabaseCommands | null> {
  const engine = engineFor(colony, environment)
  if (!engine) return null
  if (engine.server) {
    const { title, port, stopSignal, notReadyExitCode } = engine.server
    const server = { title, port, stopSignal, notReadyExitCode, serve: engine.server.serve() }
    return { prepare: engine.prepare(), server }
  }
  await addPrivateFiles(colony.workspace, engine.workspaceFiles)
  await excludeFromDiffs(colony.workspace, engine.workspaceFiles.map(exactPattern))
  return { prepare: engine.prepare(), server: null }
}

/** Makes the server's usual socket folder writable, which the rest of `/run` is not. */
export function prepareDatabaseMounts(engine: Engine | null, dirs: ColonyDirs): Mount[] {
  if (!engine?.server) return []
  mkdirSync(dirs.databaseSockets, { recursive: true, mode: 0o700 })
  return [{ kind: 'write', source: dirs.databaseSockets, target: engine.server.socketDir }]
}
