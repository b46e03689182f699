import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from 'pino'
import { streamCodecs } from '#proto/stream'
import { AgentLink, agentSchemaVersion, serveFinder } from '../contracts/agent-daemon/index.ts'
import { KeeperClient } from '../contracts/keeper/index.ts'
import { DependencySets } from '../machine/dependencies/index.ts'
import { Runtimes } from '../machine/runtimes/index.ts'
import { Workspaces } from '../machine/workspaces/index.ts'
import { refuseNewerDatabase } from '../shared/sqlite/index.ts'
import { layoutOf, packageRoot, version, type Environment } from '../shared/system/index.ts'
import { Access, Quotas, Secrets, SignIn } from './access/index.ts'
import { serveApi, Webhooks, type Daemon } from './api/index.ts'
import { Broods } from './broods/index.ts'
import { Colonies, discoverPorts, visitPreview, type Context } from './colonies/index.ts'
import {
  listRequests,
  registerAt,
  serveAgentTools,
  storeAgentUpdate,
  watchUptimes,
} from './conversations/index.ts'
import { choosePorts } from './ports.ts'
import { Gate, Previews } from './previews/index.ts'
import { awaitPredecessor, Processes, Upgrades } from './processes/index.ts'
import { Store } from './state/index.ts'
import { Conflicts, recoverMerges } from './work/index.ts'

/** Starts what is missing, finds the colonies again, and serves the API. */
export async function startSupervisor(environment: Environment, log: Logger, onDown: () => void) {
  const layout = layoutOf(environment.home)
  await awaitPredecessor(layout)
  refuseNewerDatabase(layout.agentDatabase, agentSchemaVersion)
  const store = new Store(layout.database)
  const previews = await Previews.find(environment, log)
  const { apiPort, previewPort, httpsPort, dnsPort, notices } = await choosePorts(
    environment,
    store,
    previews,
  )
  const processes = new Processes(environment, log)
  const keeper = new KeeperClient(layout.keeperSocket)
  const holdsColonies = processes.keeper.managed.pid !== null

  const agents = new AgentLink({
    socket: layout.agentSocket,
    after: () => store.setting('agentSequence') ?? 0,
    onUpdate: (update) => storeAgentUpdate(store, update, colonies.byId(update.colonyId)),
    log,
  })
  const access = new Access(store, environment, log)
  const workspaces = new Workspaces(environment)
  const context: Context = {
    environment,
    layout,
    log,
    store,
    keeper,
    agents,
    workspaces,
    dependencies: new DependencySets(layout, log, (id, text) =>
      keeper.call('writeLog', { id, source: 'colony', text }),
    ),
    quotas: new Quotas(access.users, agents),
    runtimes: new Runtimes(environment, store),
    previews,
    previewPort,
    httpsPort,
  }
  const colonies: Colonies = new Colonies(context)
  const conflicts = new Conflicts(colonies, context)
  const broods = new Broods(colonies, context)

  const upgrades = new Upgrades({
    ...{ processes, keeper, agents, log },
    colonies: () => colonies.list(),
    requests: () => listRequests(store),
    onChange: (listener) => store.onEvent(listener),
    drainSpares: () => colonies.pools.drain(),
  })

  const stopProcesses = async () => {
    agents.close()
    await Promise.all([processes.stop(), previews.stop()])
  }
  const secrets = new Secrets(colonies, context)
  const ready = Promise.withResolvers<undefined>()
  const daemon: Daemon = {
    context,
    colonies,
    conflicts,
    broods,
    codecs: streamCodecs(readFileSync(join(packageRoot, 'proto/colony.proto'), 'utf8')),
    access,
    secrets,
    webhooks: new Webhooks(context, secrets),
    signIn: new SignIn(access),
    ready: ready.promise,
    status: () => ({
      version: version(),
      home: layout.home,
      url: `http://127.0.0.1:${apiPort}`,
      previewPort,
      httpsPort,
      dnsPort,
      agentSocket: layout.agentSocket,
      streamSocket: layout.streamSocket,
      colonies: colonies.list().length,
      pids: {
        supervisor: process.pid,
        ...processes.pids,
        ...previews.pids,
      },
      outdated: upgrades.outdated(),
    }),
    upgrade: (only) => upgrades.replaceNow(only),
    async down() {
      upgrades.close()
      broods.close()
      await colonies.stopAll()
      await stopProcesses()
      onDown()
    },
  }

  try {
    await serveApi(daemon, apiPort)
    await serveFinder(layout.finderSocket, (dir) => registerAt(dir, colonies))
    await Promise.all([
      processes.start(),
      previews.start(
        { previewPort, httpsPort, dnsPort },
        {
          routes: () => colonies.routes(),
          visit: (address) => visitPreview(colonies, address),
          gate: new Gate(access, (name) => colonies.byName(name)?.id, layout),
        },
      ),
    ])
    await watchUptimes(context)
    await colonies.recover()
    await recoverMerges(colonies)
  } catch (error) {
    if (!holdsColonies) await stopProcesses()
    throw error
  }
  ready.resolve(undefined)
  upgrades.start()
  conflicts.start()
  daemon.webhooks.start()
  broods.recover()
  serveAgentTools(colonies, conflicts, context)
  void discoverPorts(colonies, context)
  return { daemon, notices }
}
