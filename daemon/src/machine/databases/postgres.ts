import { globSync } from 'node:fs'
import type { DatabaseConfig } from '../../shared/config/index.ts'
import { inside } from '../mounts/index.ts'
import type { Engine, Site } from './engine.ts'
import { loginOf, urlOf, type Login } from './rules/login.ts'
import { copyingData, scriptCommand, withData, type Package } from './server.ts'

const source: Package = {
  title: 'PostgreSQL',
  debianPackage: 'postgresql',
  programs: ['postgres', 'initdb', 'psql'],
  dirs: () =>
    globSync(['/usr/lib/postgresql/*/bin', '/usr/pgsql-*/bin']).sort((a, b) =>
      b.localeCompare(a, 'en', { numeric: true }),
    ),
}

const socketDir = '/run/postgresql'

const initialise = `initdb --pgdata="$DRAFT" --username=postgres --auth=trust --encoding=UTF8 \\
  --no-sync --wal-segsize=1 > /dev/null`

// Each start has new pids, so those in old lock files may well belong to something that runs.
const serve = `rm -f "$DATA/postmaster.pid" ${socketDir}/.s.PGSQL.*
printf 'local all,replication all trust\\nhost all all all %s\\n' "$METHOD" > "$DATA/pg_hba.conf"
exec postgres -D "$DATA" -p "$PORT" -h localhost -k ${socketDir} \\
  -c shared_buffers=16MB -c min_wal_size=4MB -c max_wal_size=128MB -c jit=off`

const prepare = `printf %s "$SQL" | psql --no-psqlrc --quiet --set=ON_ERROR_STOP=1 \\
  --host=${socketDir} --port="$PORT" --username=postgres --dbname=template1`

const backUp = `pg_basebackup --host=${socketDir} --port="$PORT" --username=postgres \\
  --pgdata="$INTO/postgres" --checkpoint=fast --wal-method=stream --no-sync --no-manifest`

export function postgres(config: DatabaseConfig, { environment }: Site): Engine {
  const login = loginOf(config, 5432)
  const variables = {
    DATA: `${inside.data}/postgres`,
    PORT: String(login.port),
    METHOD: login.password ? 'scram-sha-256' : 'trust',
  }
  const command = (script: string, more = {}) =>
    scriptCommand(script, { ...variables, ...more }, source, environment)
  return {
    url: urlOf('postgresql', login),
    clientVariables: {
      PGHOST: login.host,
      PGPORT: String(login.port),
      PGDATABASE: login.database,
      PGUSER: login.user,
      ...(login.password && { PGPASSWORD: login.password }),
    },
    workspaceFiles: [],
    prepare: () => command(prepare, { SQL: createLogin(login) }),
    server: {
      title: source.title,
      dataName: 'postgres',
      port: login.port,
      socketDir,
      initialise: () => command(withData(initialise)),
      serve: () => command(withData(initialise, serve)),
      copy: (into) => command(copyingData(backUp), { INTO: into }),
      // SIGTERM would wait for every client to leave.
      stopSignal: 'SIGINT',
      notReadyExitCode: 2,
    },
  }
}

/** The user is a superuser, since migrations make extensions and test runners make databases. */
function createLogin({ database, user, password }: Login): string {
  return `SET password_encryption = 'scram-sha-256';
SELECT format('CREATE ROLE %I', ${literal(user)})
  WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = ${literal(user)}) \\gexec
SELECT format('ALTER ROLE %I LOGIN SUPERUSER CREATEDB PASSWORD %L',
  ${literal(user)}, nullif(${literal(password)}, '')) \\gexec
SELECT format('CREATE DATABASE %I OWNER %I', ${literal(database)}, ${literal(user)})
  WHERE NOT EXISTS (SELECT FROM pg_database WHERE datname = ${literal(database)}) \\gexec
`
}

const literal = (text: string) => `E'${text.replace(/['\\]/g, '$&$&')}'`
