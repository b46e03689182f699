import type { Logger } from 'pino'
import { AgentLink } from '../contracts/agent-daemon/index.ts'
import type { KeeperClient } from '../contracts/keeper/index.ts'
import type { Lineage, Machine } from '../contracts/machine/index.ts'
import { layoutOf, type Clock, type Environment, type Watches } from '../shared/system/index.ts'
import { Access, Quotas, Secrets } from './access/index.ts'
import { Webhooks } from './api/index.ts'
import { Broods, roleOf, siblingsOf } from './broods/index.ts'
import {
  Colonies,
  ColonyRecords,
  discoverPorts,
  introduceToSiblings,
  lifecycleSteps,
  Manifests,
  refreshDependencies,
  targetOf,
  withTemporary,
  type ColonyRecord,
  type NetworkPorts,
  type PreviewAddresses,
} from './colonies/index.ts'
import {
  conversationsOf,
  noteUptime,
  renameInHistory,
  serveAgentTools,
  watchUptimes,
} from './conversations/index.ts'
import type { Previews } from './previews/index.ts'
import { machineRecordsIn, type StateDb } from './state/index.ts'
import { viewOf } from './view.ts'
import { Conflicts, findOverlaps, followRenames, mergesOf, workOf } from './work/index.ts'

/** What the features are built on. */
export interface Foundations extends Clock {
  environment: Environment
  log: Logger
  db: StateDb
  keeper: KeeperClient
  machine: Machine
  previews: Previews
  addresses: PreviewAddresses
  watches: Watches
}

/** Gives each feature its ports. Where two need each other, one gets a function that is called later. */
export function joinFeatures(foundations: Foundations) {
  const { environment, log, db, keeper, machine, previews, addresses, watches, now } = foundations
  const { agentSocket, runDir } = layoutOf(environment.home)
  const agents: AgentLink = new AgentLink({
    socket: agentSocket,
    after: () => db.setting('agentSequence') ?? 0,
    onUpdate: (update) => conversations.saveUpdate(update, colonies.byId(update.colonyId)),
    log,
  })
  const access = new Access(db, environment, log)
  const quotas = new Quotas(access.users, agents)

  const network: NetworkPorts = {
    ...{ environment, addresses, runDir, keeper, previews, log },
    siblingsOf: (colony) => siblingsOf(colony, colonies),
  }
  const conversations = conversationsOf({
    ...{ agents, machine, db, quotas, addresses, log },
    roleOf: (colony) => roleOf(colony, network),
  })

  const view = (record: ColonyRecord) => viewOf(record, addresses)
  const manifests = new Manifests({ machine, log })
  const records = new ColonyRecords({
    onSaved: (record) => manifests.keep(record),
    db,
    viewOf: view,
    onSave: (record) => {
      noteUptime(db, record, now())
      if (record.formerName !== undefined) renameInHistory(db, record, record.formerName)
    },
  })
  const sandbox = { ...network, addresses, keeper, previews, machine, now }
  const steps = lifecycleSteps({
    ...sandbox,
    agents,
    onRunning: conversations.deliverPendingPrompt,
    onRenamed: (colony): Promise<void> => {
      broods.followRename(colony)
      return conversations.registerAgain(colony)
    },
  })
  const lifecycle = { ...sandbox, steps, records, viewOf: view }
  const colonies: Colonies = new Colonies({
    ...lifecycle,
    quotas,
    spares: machineRecordsIn(db).spares,
  })

  const work = workOf({
    ...{ environment, db, keeper, machine, colonies, conversations, log, now },
    refreshDependencies: (colony, paths) => refreshDependencies(colony, paths, sandbox),
    records,
    withTemporary: (author, source, use) => withTemporary(author, source, use, lifecycle),
  })
  const conflicts = new Conflicts({ environment, db, machine, watches, colonies, log })
  const broods = new Broods({
    ...{ environment, db, keeper, machine, agents, colonies, conversations, log, now },
    introduceToSiblings: (colony) => introduceToSiblings(colony, sandbox),
  })
  const secrets = new Secrets({
    ...{ environment, machine, now },
    coloniesSince: (time) => [...colonies.records(), ...records.removed(time)],
  })
  const webhooks = new Webhooks({ db, log }, secrets)

  return {
    ...{ access, agents, broods, colonies, conflicts, conversations, network, quotas },
    ...{ manifests, records, secrets, webhooks, work },

    lineageOf: (colonyId: string): Lineage | undefined => {
      const record = colonies.byId(colonyId)?.record ?? records.byId(colonyId)
      if (!record) return undefined
      const { landings = [] } = mergesOf({ record })
      return { name: record.name, target: targetOf(record), start: record.origin.commit, landings }
    },

    /** Finds the colonies again, once the keeper and the agent daemon run. */
    recover: async () => {
      await watchUptimes({ db, keeper, log, now })
      const recovered = colonies.recover()
      for (const colony of colonies.all()) void conversations.saveOwedCheckpoint(colony)
      await recovered
      await work.recoverMerges(colonies.all())
    },

    /** Starts all that runs in the background. */
    start: () => {
      for (const record of [...colonies.records(), ...records.removed()]) manifests.keep(record)
      conflicts.start()
      followRenames({ db, colonies })
      webhooks.start()
      broods.recover()
      serveAgentTools({
        ...{ ...network, db, keeper, machine, agents, colonies, now },
        findOverlaps: (colony, paths) => findOverlaps(colony, conflicts, paths),
      })
      void discoverPorts(colonies, network)
    },
  }
}
