import { ColonyError } from '#proto/errors'
import type { DatabaseConfig } from '../../../shared/config/index.ts'

type Problem = [what: string, fix: string]

const serverKeys = ['host', 'port', 'database', 'user', 'password'] as const
const localHosts = ['localhost', '127.0.0.1']
const lowestPort = 1024
/** PostgreSQL cuts a longer name short without a word. */
const maxNameBytes = 63
const reservedNames = {
  postgres: { database: /^template[01]$/, user: /^(pg_|public$|none$)/ },
  mysql: {
    database: /^(information_schema|performance_schema)$|^#mysql50#| $|[\u{10000}-\u{10ffff}]/iu,
    user: /^(public|mariadb\.sys)$| $|[\u{10000}-\u{10ffff}]/iu,
  },
}

/** Throws one error that names every setting that cannot be honoured. */
export function refuseUnsupported(
  database: DatabaseConfig,
  { isNameTaken }: { isNameTaken: boolean },
): void {
  const problems =
    database.type === 'sqlite'
      ? fileProblems(database)
      : serverProblems(database, reservedNames[database.type], isNameTaken)
  if (problems.length === 0) return
  throw new ColonyError('invalid_config', problems.map(([what]) => what).join('\n'), {
    hint: [...new Set(problems.map(([, fix]) => fix))].join(' '),
  })
}

function fileProblems(database: DatabaseConfig): Problem[] {
  const problems = serverKeys
    .filter((key) => database[key] !== null)
    .map((key): Problem => [
      `database.${key} means nothing to SQLite, which is a file.`,
      'Remove it from colony.toml, or set database.type to "postgres" or "mysql".',
    ])
  if (/\p{Cc}|^\.?$|\/$|^\.(git|jj)(\/|$)/u.test(database.path)) {
    const what = `database.path cannot be ${JSON.stringify(database.path)}.`
    problems.push([what, 'Name a file of the project, such as "data/colony.db".'])
  }
  return problems
}

function serverProblems(
  database: DatabaseConfig,
  reserved: { database: RegExp; user: RegExp },
  isNameTaken: boolean,
): Problem[] {
  const problems: Problem[] = []
  const { type, host, port, password } = database
  if (host !== null && !localHosts.includes(host.toLowerCase())) {
    problems.push([
      `database.host is ${JSON.stringify(host)}, but a colony's database runs inside it, on localhost.`,
      "Remove database.host. To share a server that runs elsewhere, remove [database] and set DATABASE_URL in the service's env.",
    ])
  }
  if (port !== null && port < lowestPort) {
    const what = `database.port is ${port}, which only a privileged process may listen on.`
    problems.push([what, `Choose a port from ${lowestPort} up.`])
  }
  for (const key of ['database', 'user'] as const) {
    const name = database[key] ?? ''
    const fix = `Choose another database.${key} in colony.toml.`
    if (Buffer.byteLength(name) > maxNameBytes) {
      problems.push([`database.${key} is longer than ${maxNameBytes} bytes.`, fix])
    } else if (/\p{Cc}/u.test(name) || reserved[key].test(name)) {
      problems.push([`database.${key} cannot be ${JSON.stringify(name)} with ${type}.`, fix])
    }
  }
  if (password?.includes('\0')) {
    problems.push(['database.password has a NUL character.', 'Take it out of the password.'])
  }
  if (isNameTaken) {
    const what = 'A service is named database, as is the server that [database] starts.'
    problems.push([what, 'Rename the service in colony.toml.'])
  }
  return problems
}
