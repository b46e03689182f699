import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { execa } from 'execa'
import type { Logger } from 'pino'
import { runToEnd, type SandboxSpec } from '../../contracts/keeper/index.ts'
import {
  newColonyId,
  noToolset,
  type ColonyRefs,
  type ColonySpec,
  type MachineRecords,
  type Source,
  type Workspace,
} from '../../contracts/machine/index.ts'
import { niceness } from '../../shared/native/index.ts'
import { removeTree, type Environment } from '../../shared/system/index.ts'
import { bringsInstallSettings, readEnvListing, type EnvListing } from '../local-files/index.ts'
import { colonyDirs } from '../mounts/index.ts'
import { markAsSpare } from '../salvage/index.ts'
import { engineFor, planSandbox, withNiceness, type CommandPorts } from '../sandboxes/index.ts'
import {
  canShareInstall,
  installDependencies,
  provideToolset,
  type InstallPorts,
  type StepPorts,
  type ToolsetPorts,
} from '../setup/index.ts'
import { dropWorkspace, type Workspaces } from '../workspaces/index.ts'
import { identityOf } from './stamp.ts'

export interface SparePorts extends InstallPorts, ToolsetPorts {
  keeper: StepPorts['keeper']
  workspaces: Workspaces
  refs: ColonyRefs
  spares: MachineRecords['spares']
  log: Logger
}

/** How long a claimed spare's listing stays of use. Closing it at once would slow the spawn. */
const handoverMs = 1000

export interface ReadySpare {
  colony: ColonySpec & { ip: string }
  isInstalled: boolean
  envFiles: EnvListing
  fingerprint: string
  /** Resolves when its sandbox has ended, or can no longer be watched. */
  ended: Promise<unknown>
  /** Resolves when `envFiles` has been closed. */
  closed: Promise<void>
  stopWatching(): void
}

/** Leaves nothing behind when it fails. */
export async function makeSpare(
  source: Source,
  signal: AbortSignal,
  ports: SparePorts,
): Promise<ReadySpare> {
  const { environment, keeper, workspaces, spares } = ports
  const blank = blankSpec(source, workspaces)
  const { id, workspace, origin } = blank
  spares.add(workspace)
  let envFiles: EnvListing | undefined
  try {
    await markAsSpare(workspace)
    await workspaces.hold(workspace, (held) =>
      held.create(origin, {
        withChanges: false,
        isBackground: true,
        target: source.config.merge.target ?? origin.branch,
      }),
    )
    await ports.refs.follow(workspace)
    signal.throwIfAborted()
    const spec = await planSandbox(blank, [], environment)
    const fingerprint = fingerprintOf(spec)
    const { ip } = await keeper.call('create', spec)
    // The agents' settings are copied again at the claim, as they are by then.
    const { agent } = colonyDirs(environment, id)
    for (const name of await readdir(agent)) await removeTree(join(agent, name))
    await initialiseDatabase(blank, signal, ports)
    const colony = { ...blank, ip, toolset: await provideToolset(blank, signal, ports) }
    envFiles = await readEnvListing(origin.checkout, environment)
    const mustWait = await bringsInstallSettings(colony, environment, envFiles)
    const isInstalled = !mustWait && (await canShareInstall(colony))
    if (isInstalled) await installDependencies(colony, { signal, niceness }, ports)
    spares.markReady(id, ip)

    const watch = new AbortController()
    const ended = keeper.call('awaitEnd', { id }, watch.signal).catch(() => null)
    const closed = ended.then(() => delay(handoverMs, null, { ref: false })).then(envFiles.close)
    return {
      colony,
      isInstalled,
      envFiles,
      fingerprint,
      ended,
      closed,
      stopWatching: () => watch.abort(),
    }
  } catch (error) {
    envFiles?.close()
    await discard(workspace, ports)
    throw error
  }
}

/** Whether a sandbox made now for this agent would be the spare's. If so, its files are up to date. */
export async function fits(
  { colony, fingerprint }: ReadySpare,
  agentName: string,
  environment: Environment,
): Promise<boolean> {
  return fingerprintOf(await planSandbox({ ...colony, agentName }, [], environment)) === fingerprint
}

/** Never rejects: a spare that could not be deleted stays on the list for the next supervisor. */
export async function discard(
  workspace: Workspace,
  { environment, keeper, workspaces, refs, spares, log }: SparePorts,
): Promise<void> {
  const { id, path } = workspace
  try {
    await refs.unfollow(workspace)
    // A keeper that is away has taken its sandboxes with it.
    await keeper.call('destroy', { id, graceMs: 0 }).catch(() => undefined)
    // Deleting this many files from here would hold up the file work of every spawn.
    await execa('rm', ['-rf', '--', path], { reject: false })
    await Promise.all([path, colonyDirs(environment, id).root].map(removeTree))
    await workspaces.hold(workspace, (held) => held.use(dropWorkspace))
    spares.forget(id)
  } catch (error) {
    log.warn({ err: error, id }, 'a spare stays until the supervisor next starts')
  }
}

/** The project's name stands in for the colony's. */
function blankSpec({ origin, config }: Source, workspaces: Workspaces): ColonySpec {
  const id = newColonyId()
  return {
    ...{ id, name: config.name, origin, config, workspace: workspaces.locate(id, origin.checkout) },
    ...{
      toolset: noToolset,
      agentName: config.agent.default,
      ip: null,
      isSetUp: false,
      variables: {},
    },
  }
}

/** Does the slow part of a first start ahead of time. If it fails, that start does it again. */
async function initialiseDatabase(
  colony: ColonySpec,
  signal: AbortSignal,
  { environment, keeper }: CommandPorts,
) {
  const command = engineFor(colony, environment)?.server?.initialise()
  if (command) await runToEnd(keeper, colony.id, withNiceness(command, niceness), { signal })
  signal.throwIfAborted()
}

function fingerprintOf({ limits, allowlist, mounts }: SandboxSpec): string {
  const paths = mounts.flatMap((mount) => [
    mount.target,
    ...('source' in mount ? [mount.source] : []),
  ])
  return JSON.stringify([limits, allowlist, mounts]) + identityOf([...new Set(paths)])
}
