import type { DatabaseConfig } from '../../shared/config/index.ts'
import { inside } from '../mounts/index.ts'
import type { Engine, Site } from './engine.ts'
import { loginOf, urlOf, type Login } from './rules/login.ts'
import { copyingData, scriptCommand, withData, type Package } from './server.ts'

const source: Package = {
  title: 'MariaDB',
  debianPackage: 'mariadb-server',
  programs: ['mariadbd', 'mariadb-install-db', 'mariadb'],
  dirs: () => ['/usr/sbin', '/usr/libexec'],
}

const socketDir = '/run/mysqld'
const socket = `${socketDir}/mysqld.sock`

// All colonies share the kernel's few slots for asynchronous I/O.
const sizes = `--innodb-buffer-pool-size=32M --innodb-log-file-size=8M --innodb-log-buffer-size=2M \\
  --key-buffer-size=1M --aria-pagecache-buffer-size=4M --innodb-use-native-aio=0`

const initialise = `mariadb-install-db --no-defaults --datadir="$DRAFT" --skip-test-db \\
  --auth-root-authentication-method=normal --skip-name-resolve ${sizes} \\
  --innodb-flush-log-at-trx-commit=0 --debug-no-sync > /dev/null`

// The server makes the login itself, so that it works whatever root's password has become.
const serve = `printf %s "$SQL" > ${socketDir}/login.sql
printf %s "$CLIENT_OPTIONS" > ${socketDir}/my.cnf
exec mariadbd --no-defaults --datadir="$DATA" --port="$PORT" --bind-address=127.0.0.1 \\
  --socket=${socket} --pid-file=${socketDir}/mysqld.pid --init-file=${socketDir}/login.sql \\
  --skip-name-resolve --character-set-server=utf8mb4 ${sizes}`

const asUser = `--defaults-file=${socketDir}/my.cnf --max-allowed-packet=1G`

// A dump drops each table before it makes it, so loading one can be repeated.
const prepare = `set -e
mariadb ${asUser} --execute='DO 1'
if [ -e "$DATA.sql" ]; then
  mariadb ${asUser} --execute='SET GLOBAL max_allowed_packet = 1073741824'
  mariadb ${asUser} < "$DATA.sql"
  rm "$DATA.sql"
fi`

const backUp = `mariadb-dump ${asUser} --all-databases --single-transaction --routines --events \\
  --hex-blob --flush-privileges > "$INTO/mariadb.sql"`

export function mariadb(config: DatabaseConfig, { environment }: Site): Engine {
  const login = loginOf(config, 3306)
  const variables = {
    DATA: `${inside.data}/mariadb`,
    PORT: String(login.port),
    SQL: createLogin(login),
    CLIENT_OPTIONS: clientOptions(login),
  }
  const command = (script: string, more = {}) =>
    scriptCommand(script, { ...variables, ...more }, source, environment)
  return {
    url: urlOf('mysql', login),
    // No variable names a user or a database, but clients read the my.cnf in this folder.
    clientVariables: { MYSQL_HOME: socketDir },
    workspaceFiles: [],
    prepare: () => command(prepare),
    server: {
      title: source.title,
      dataName: 'mariadb',
      port: login.port,
      socketDir,
      initialise: () => command(withData(initialise)),
      serve: () => command(withData(initialise, serve)),
      copy: (into) => command(copyingData(backUp), { INTO: into }),
      stopSignal: 'SIGTERM',
      notReadyExitCode: 1,
    },
  }
}

/** One statement a line. The user may do everything, since test runners make databases. */
function createLogin({ database, user, password }: Login): string {
  const accounts = ['localhost', '127.0.0.1'].map((host) => `${quoted(user)}@${quoted(host)}`)
  return [
    'SET NAMES utf8mb4;',
    `CREATE DATABASE IF NOT EXISTS \`${database.replaceAll('`', '``')}\`;`,
    ...accounts.flatMap((account) => [
      `CREATE OR REPLACE USER ${account} IDENTIFIED BY ${quoted(password)};`,
      `GRANT ALL ON *.* TO ${account} WITH GRANT OPTION;`,
    ]),
    '',
  ].join('\n')
}

function clientOptions({ port, database, user, password }: Login): string {
  return `[client]
socket=${socket}
port=${port}
user=${quoted(user)}
password=${quoted(password)}
default-character-set=utf8mb4
[mysql]
database=${quoted(database)}
`
}

/** SQL and option files have the same escapes. */
function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}'`
}
