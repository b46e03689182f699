import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Logger } from 'pino'
import { streamCodecs } from '#proto/stream'
import { unrecordedNotice } from '#proto/wording'
import { agentSchemaVersion, serveFinder } from '../contracts/agent-daemon/index.ts'
import { KeeperClient } from '../contracts/keeper/index.ts'
import type { Machine, MachineRecords } from '../contracts/machine/index.ts'
import { refuseNewerDatabase } from '../shared/sqlite/index.ts'
import {
  layoutOf,
  packageRoot,
  version,
  Watches,
  type Clock,
  type Environment,
} from '../shared/system/index.ts'
import { SignIn } from './access/index.ts'
import { serveApi, type Daemon } from './api/index.ts'
import { listUnrecorded, visitPreview } from './colonies/index.ts'
import { listRequests } from './conversations/index.ts'
import { joinFeatures } from './features.ts'
import { choosePorts } from './ports.ts'
import { Gate, Previews } from './previews/index.ts'
import { awaitPredecessor, Processes, Upgrades } from './processes/index.ts'
import { machineRecordsIn, openState } from './state/index.ts'

export interface SupervisorPorts extends Clock {
  environment: Environment
  log: Logger
  /** Gives the machine that has the colonies' files. */
  machineOf(shared: { keeper: KeeperClient; records: MachineRecords; watches: Watches }): Machine
  onDown: () => void
}

/** Starts what is missing, finds the colonies again, and serves the API. */
export async function startSupervisor(ports: SupervisorPorts) {
  const { environment, log, now, onDown } = ports
  const layout = layoutOf(environment.home)
  await awaitPredecessor(layout)
  refuseNewerDatabase(layout.agentDatabase, agentSchemaVersion)
  const db = openState(layout)
  const previews = await Previews.find(environment, log)
  const { apiPort, previewPort, httpsPort, dnsPort, notices } = await choosePorts(
    environment,
    db,
    previews,
  )
  const processes = new Processes(environment, log)
  const keeper = new KeeperClient(layout.keeperSocket)
  const holdsColonies = processes.keeper.managed.pid !== null

  const watches = new Watches()
  const records = { ...machineRecordsIn(db), lineageOf: (id: string) => lineageOf(id) }
  const machine: Machine = ports.machineOf({ keeper, records, watches })
  const addresses = { previewPort, httpsPort, isShared: environment.listen !== '127.0.0.1' }
  const foundations = { environment, log, db, keeper, machine, previews, addresses, watches, now }
  const { recover, start, lineageOf, ...features } = joinFeatures(foundations)
  const { access, agents, broods, colonies, conversations, network } = features

  const upgrades = new Upgrades({
    ...{ processes, keeper, agents, log },
    colonies: () => colonies.list(),
    requests: () => listRequests(db),
    onChange: (listener) => db.onEvent(listener),
    drainSpares: () => machine.pool.drain(),
  })

  const stopProcesses = async () => {
    agents.close()
    await Promise.all([processes.stop(), previews.stop()])
  }

  const ready = Promise.withResolvers<undefined>()
  const daemon: Daemon = {
    ...{ environment, log, db, keeper, machine, addresses, now },
    ...features,
    codecs: streamCodecs(readFileSync(join(packageRoot, 'proto/colony.proto'), 'utf8')),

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
      await features.manifests.settled()
      await stopProcesses()
      onDown()
    },
  }

  try {
    await serveApi(daemon, apiPort)
    await serveFinder(layout.finderSocket, (dir) => conversations.registerAt(dir, colonies))
    await Promise.all([
      processes.start(),
      previews.start(
        { previewPort, httpsPort, dnsPort },
        {
          routes: () => colonies.routes(),
          visit: (address) => visitPreview(colonies.byName(address.colony), address, network),
          gate: new Gate(access, (name) => colonies.byName(name)?.id, layout),
        },
      ),
    ])
    await recover()
  } catch (error) {
    if (!holdsColonies) await stopProcesses()
    throw error
  }
  ready.resolve(undefined)
  upgrades.start()
  start()
  const lost = (await listUnrecorded(daemon)).filter(({ isSpare }) => !isSpare)
  if (lost.length > 0) notices.push(unrecordedNotice(lost.length))
  return { daemon, notices }
}
