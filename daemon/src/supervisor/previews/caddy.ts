import { writeFile } from 'node:fs/promises'
import type { Server } from 'node:net'
import { join } from 'node:path'
import type { Logger } from 'pino'
import { ColonyError } from '#proto/errors'
import {
  ManagedProcess,
  findManagedProcess,
  layoutOf,
  listenOn,
  readOrEmpty,
  requireTool,
  type Environment,
} from '../../shared/system/index.ts'
import { loopback } from './addresses.ts'
import { CaddyAdmin, exchange } from './admin.ts'
import { certificateConfig, requireCertificates } from './https.ts'
import type { Listeners } from './listeners.ts'
import { domains, type PreviewPorts } from './rules/hosts.ts'

export interface Caddy {
  admin: CaddyAdmin
  /** Where each of Colony's servers listens, by its name and as Caddy spells it. */
  servers: (ports: PreviewPorts) => Record<string, object>
  pid: () => number | null
  /** `applyRoutes` is called whenever Caddy may have lost them. */
  start(ports: PreviewPorts, applyRoutes: () => Promise<void>): Promise<void>
  stop(): Promise<void>
}

/** Colony's own Caddy, unless the user's answers on `CADDY_ADMIN_PORT`. */
export async function findCaddy(
  environment: Environment,
  listeners: Listeners,
  log: Logger,
): Promise<Caddy> {
  const layout = layoutOf(environment.home)
  const port = environment.caddyAdminPort
  const admin = new CaddyAdmin(port ? { port } : { socketPath: layout.caddySocket })
  const isUsers = port && !findManagedProcess('caddy', layout) && (await admin.answers())
  return isUsers
    ? usersCaddy(admin, environment, listeners)
    : ownCaddy(admin, environment, listeners, log)
}

function ownCaddy(
  admin: CaddyAdmin,
  environment: Environment,
  listeners: Listeners,
  log: Logger,
): Caddy {
  const layout = layoutOf(environment.home)
  let onStart = { ports: { previewPort: 0 }, applyRoutes: () => Promise.resolve() }
  const managed = new ManagedProcess(
    {
      name: 'caddy',
      check: () => requireCertificates(environment).then(onStart.applyRoutes),
      async launch() {
        const { caddyAdminPort } = environment
        const dir = join(layout.runDir, 'caddy')
        const listen = caddyAdminPort ? `127.0.0.1:${caddyAdminPort}` : `unix/${layout.caddySocket}`
        const config = {
          admin: { listen, config: { persist: false } },
          logging: { logs: { default: { level: 'FATAL' } } },
          ...certificateConfig(environment),
        }
        // Left alone when it is right, so that Caddy also restarts on a full disk.
        const text = JSON.stringify(config)
        if (readOrEmpty(`${dir}.json`) !== text) await writeFile(`${dir}.json`, text)
        return {
          argv: [requireTool('caddy', environment), 'run', '--config', `${dir}.json`],
          // Its heap is tiny, so by default it would collect garbage all the time under load.
          env: { HOME: dir, GOGC: '400' },
          listeners: await listenOnAll(listeners, onStart.ports),
        }
      },
    },
    layout,
    log,
  )
  return {
    admin,
    // Given an address, Caddy opens a new socket at each reload and drops the old one's queue.
    servers() {
      const { plain, secure } = listeners
      const descriptors = [...plain, ...secure].map((_, index) => `fd/${index + 3}`)
      const https = {
        listen: descriptors.slice(plain.length),
        tls_connection_policies: [{ default_sni: domains.local, fallback_sni: domains.local }],
      }
      return {
        colony: { listen: descriptors.slice(0, plain.length) },
        ...(secure.length > 0 && { 'colony-https': https }),
      }
    },
    pid: () => managed.pid,
    start(ports, applyRoutes) {
      onStart = { ports, applyRoutes }
      return managed.start()
    },
    stop: () => managed.stop(),
  }
}

async function listenOnAll(
  { plain, secure }: Listeners,
  { previewPort, httpsPort = 0 }: PreviewPorts,
) {
  const servers: Server[] = []
  try {
    for (const address of plain) servers.push(await listenOn(address, previewPort))
    for (const address of secure) servers.push(await listenOn(address, httpsPort))
    return servers
  } catch (error) {
    for (const server of servers) server.close()
    throw error
  }
}

function usersCaddy(admin: CaddyAdmin, environment: Environment, { plain }: Listeners): Caddy {
  const refusal = (reason: string) =>
    new ColonyError(
      'unsupported',
      `The Caddy on port ${environment.caddyAdminPort ?? 0} ${reason}.`,
      {
        hint: 'Unset CADDY_ADMIN_PORT, and Colony runs a Caddy of its own.',
      },
    )
  return {
    admin,
    servers: ({ previewPort }) => ({
      colony: { listen: plain.map((address) => `${address}:${previewPort}`) },
    }),
    pid: () => null,
    async start({ previewPort: port }, applyRoutes) {
      if (environment.https) throw refusal('is yours, so Colony cannot give it certificates')
      await applyRoutes().catch((error: unknown) => {
        const isTooOld = ColonyError.from(error).message.includes('stream_close_delay')
        throw isTooOld ? refusal('is too old to keep WebSockets open through a reload') : error
      })
      const headers = { host: domains.localhost }
      const { status } = await exchange({
        host: loopback,
        port,
        path: '/health',
        headers,
      })
      if (status !== 200)
        throw refusal(`cannot reach the sockets in ${layoutOf(environment.home).runDir}`)
    },
    stop: () => admin.removeServer().catch(() => undefined),
  }
}
