import { databaseJob } from '../../contracts/machine/index.ts'
import type { Config, DatabaseConfig } from '../../shared/config/index.ts'
import type { Engine, Site } from './engine.ts'
import { mariadb } from './mariadb.ts'
import { postgres } from './postgres.ts'
import { refuseUnsupported } from './rules/refusals.ts'
import { sqlite } from './sqlite.ts'

const engines = { sqlite, postgres, mysql: mariadb }

export function engineOf(database: DatabaseConfig, site: Site): Engine {
  return engines[database.type](database, site)
}

/** Refuses a database that this machine cannot give, before anything is made or stopped. */
export function requireDatabase({ database, services }: Config, site: Site): void {
  if (!database) return
  const isNameTaken = services.some(({ name }) => name === databaseJob)
  refuseUnsupported(database, { isNameTaken })
  // Making the command looks for the server's programs.
  engineOf(database, site).server?.serve()
}
