import { existsSync } from 'node:fs'
import type { Logger } from 'pino'
import type { KeeperClient } from '../contracts/keeper/index.ts'
import {
  machineContractVersion,
  type Machine,
  type MachineRecords,
  type Sandboxes,
} from '../contracts/machine/index.ts'
import { layoutOf, type Environment, type Watches } from '../shared/system/index.ts'
import { agentFoldersOf } from './agent-folders.ts'
import { cleanupOf } from './cleanup.ts'
import { requireDatabase } from './databases/index.ts'
import { DependencySets } from './dependencies/index.ts'
import { filesOf } from './files.ts'
import { EnvFiles, findLocalFiles } from './local-files/index.ts'
import { colonyDirs, writeHosts } from './mounts/index.ts'
import { Pools } from './pool/index.ts'
import { projectStoreOf } from './project-store.ts'
import { Refs } from './refs/index.ts'
import { Runtimes } from './runtimes/index.ts'
import { salvageOf } from './salvage/index.ts'
import {
  createSandbox,
  databaseVariables,
  prepareDatabase,
  shellCommand,
  variablesOf,
  type SandboxPorts,
} from './sandboxes/index.ts'
import { provideToolset, runSetupStep } from './setup/index.ts'
import { WorkTracker } from './watchers/index.ts'
import { findLoss, hasStore, Workspaces } from './workspaces/index.ts'

export interface MachinePorts {
  environment: Environment
  keeper: Pick<KeeperClient, 'call' | 'spawn'>
  records: MachineRecords
  watches: Watches
  log: Logger
}

/** The machine that this process runs on. */
export function localMachine({
  environment,
  keeper,
  records,
  watches,
  log,
}: MachinePorts): Machine {
  const workspaces = new Workspaces(environment, (id) => records.lineageOf(id))
  const runtimes = new Runtimes(environment, records.versions)
  const dependencies = new DependencySets(layoutOf(environment.home), log, (id, text) =>
    keeper.call('writeLog', { id, source: 'colony', text }),
  )
  const setupPorts = { environment, keeper, dependencies, runtimes }
  const refs = new Refs({
    environment,
    watches,
    workspaces,
    log,
    lineageOf: (id) => records.lineageOf(id),
  })
  const pool = new Pools({ ...setupPorts, workspaces, refs, spares: records.spares, log })
  const envFiles = new EnvFiles()
  return {
    contract: machineContractVersion,
    locate: (id, checkout) => workspaces.locate(id, checkout),
    withFiles: (workspace, work) =>
      workspaces.hold(workspace, (held) => work(filesOf(held, { environment, keeper, refs, log }))),
    storeOf: (workspace) => projectStoreOf(workspaces.storeOf(workspace)),
    findLoss: (workspace) => Promise.try(findLoss, environment, workspace),
    hasStore: (workspace) => Promise.try(hasStore, workspace),
    adoptCheckout: (store, checkout) => workspaces.adoptCheckout(store, checkout),
    watch: (workspace, onChange) => new WorkTracker(workspaces, workspace, watches, onChange),
    readEnvFiles: (colonies) => Promise.try(() => envFiles.readChanged(colonies)),
    sandboxes: sandboxesOf({ environment, keeper }),
    refs,
    setup: {
      provideToolset: (colony, signal) => provideToolset(colony, signal, setupPorts),
      run: (colony, step, signal) => runSetupStep(colony, step, signal, setupPorts),
      findLocalFiles: (colony) => findLocalFiles(colony, environment, pool.listingOf(colony.id)),
      mendDependencies: (colonyId) => dependencies.mendFor(colonyId),
    },
    agents: agentFoldersOf({ environment, log }),
    pool,
    cleanup: cleanupOf({ environment, workspaces, dependencies, spares: records.spares }),
    salvage: salvageOf({ environment, workspaces, spares: records.spares }),
  }
}

function sandboxesOf(ports: SandboxPorts): Sandboxes {
  const { environment } = ports
  return {
    create: (colony, hosts) => createSandbox(colony, hosts, ports),
    setHosts: ({ id, name }, hosts) =>
      Promise.try(() => {
        const dirs = colonyDirs(environment, id)
        if (existsSync(dirs.hosts)) writeHosts(dirs, name, hosts)
      }),
    variablesOf: (colony) => Promise.try(() => variablesOf(colony, environment)),
    shellCommand: (colony, line, options) =>
      Promise.try(() => shellCommand(colony, environment, line, options)),
    requireDatabase: ({ config, origin }) =>
      Promise.try(() => requireDatabase(config, { environment, root: origin.checkout })),
    prepareDatabase: (colony) => prepareDatabase(colony, environment),
    databaseVariables: (colony) =>
      Promise.try(() => Object.keys(databaseVariables(colony, environment))),
  }
}
