import { join } from 'node:path'
import { shortHash } from './short-hash.ts'

/** Unix socket paths end at 107 bytes, and ours add up to 32 to the run folder. */
const maxRunDirBytes = 75

export type Layout = ReturnType<typeof layoutOf>

/** Where everything lives in one `COLONY_HOME`. */
export function layoutOf(home: string) {
  const runDir = runDirOf(home)
  return {
    home,
    token: join(home, 'token'),
    /** Variables, such as agents' keys, that systemd gives the supervisor. */
    serviceSecrets: join(home, 'service.env'),
    /** The identity provider's keys, as they were last fetched. */
    jwks: join(home, 'jwks.json'),
    database: join(home, 'colony.db'),
    agentDatabase: join(home, 'agents.db'),
    loginsDir: join(home, 'logins'),
    /** Caddy's local CA, and what it has issued. */
    certificatesDir: join(home, 'https'),
    logsDir: join(home, 'logs'),
    templatesDir: join(home, 'templates'),
    /** The ACP agents that the user has registered. */
    agentsDir: join(home, 'agents'),
    storesDir: join(home, 'stores'),
    dependenciesDir: join(home, 'dependencies'),
    runtimesDir: join(home, 'runtimes'),
    workspacesDir: join(home, 'workspaces'),
    /** What each colony owns besides its workspace: log, `/tmp`, data and agent state. */
    coloniesDir: join(home, 'colonies'),
    /** Sockets and pid files. Nothing here matters after a reboot. */
    runDir,
    apiSocket: join(runDir, 'api.sock'),
    streamSocket: join(runDir, 'stream.sock'),
    keeperSocket: join(runDir, 'keeper.sock'),
    agentSocket: join(runDir, 'agents.sock'),
    finderSocket: join(runDir, 'finder.sock'),
    noticeSocket: join(runDir, 'notices.sock'),
    relaysDir: join(runDir, 'relays'),
    caddySocket: join(runDir, 'caddy.sock'),
  }
}

function runDirOf(home: string): string {
  const inHome = join(home, 'run')
  if (Buffer.byteLength(inHome) <= maxRunDirBytes) return inHome
  // Not TMPDIR: every client must arrive at the same path, whatever its environment.
  return `/tmp/colony-${shortHash(home, 16)}`
}
