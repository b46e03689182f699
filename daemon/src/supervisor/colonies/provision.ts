import { existsSync } from 'node:fs'
import type { SandboxSpec } from '../../contracts/keeper/index.ts'
import type { EnvListing } from '../../machine/local-files/index.ts'
import { planMounts, prepareDirs, writeHosts } from '../../machine/mounts/index.ts'
import { prepareAgentState } from '../../shared/agents/index.ts'
import { removeTree } from '../../shared/system/index.ts'
import type { Colony } from './colony.ts'
import { prepareDatabaseMounts } from './database.ts'
import { limitsOf, watchLimits } from './limits.ts'
import { openRelays } from './network/forwards.ts'
import { allowlistOf } from './network/network.ts'
import { previewRoutes, siblingRoutes } from './network/routes.ts'

/** What a colony takes over from the spare that it was, besides its workspace. */
export interface Handover {
  ip: string
  isInstalled: boolean
  envFiles: EnvListing
}

/** Makes the sandbox while the files are being written, and gives its address. */
export async function provideWorkspaceAndSandbox(colony: Colony): Promise<string> {
  // The mounts that `[sandbox]` asks for depend on which files the workspace has.
  const needsFiles = Object.values(colony.record.config.sandbox).some((paths) => paths.length > 0)
  let sandbox: Promise<string> | undefined
  const onMountable = () => {
    sandbox = createSandbox(colony)
    sandbox.catch(() => undefined)
  }
  try {
    await provideWorkspace(colony, needsFiles ? {} : { onMountable })
  } catch (error) {
    const destroy = () => colony.context.keeper.call('destroy', { id: colony.id, graceMs: 0 })
    await sandbox?.then(destroy).catch(() => undefined)
    throw error
  }
  return sandbox ?? createSandbox(colony)
}

/** Gives the colony its workspace, fresh or as it was when the colony was removed. */
export function provideWorkspace(
  colony: Colony,
  options: { isBackground?: boolean; onMountable?: () => void },
): Promise<void> {
  const { workspaces } = colony.context
  const { workspace, origin, withChanges, seedTree } = colony.record
  return colony.files.run(async () => {
    await workspaces.revive(workspace)
    await workspaces.create(workspace, origin, { ...options, withChanges, seedTree })
  })
}

/** Makes the colony's namespaces around its workspace, and gives their address. */
export async function createSandbox(colony: Colony): Promise<string> {
  // Each start begins with an empty `/tmp`, as after a reboot.
  await removeTree(colony.dirs.tmp)
  const { ip } = await colony.context.keeper.call('create', await planSandbox(colony))
  return ip
}

/** Writes the files that the colony's sandbox needs on the host, and says how to make it. */
export async function planSandbox(colony: Colony): Promise<SandboxSpec> {
  const { record, dirs, context } = colony
  const { environment, workspaces } = context
  prepareDirs(dirs)
  nameHosts(colony)
  const required = [
    ...workspaces.mounts(record.workspace),
    ...prepareDatabaseMounts(colony),
    ...(await prepareAgentState(dirs.agent, environment)),
  ]
  return {
    id: record.id,
    hostname: record.name,
    limits: limitsOf(record.config),
    allowlist: allowlistOf(colony),
    mounts: planMounts(
      {
        dirs,
        workspace: record.workspace,
        wishes: record.config.sandbox,
        packageManager: record.config.environment.packageManager,
        required,
      },
      environment,
    ),
  }
}

/** Gives a spare's sandbox the colony's name. False if it has been lost since the claim. */
export async function nameSandbox(colony: Colony): Promise<boolean> {
  const { id, name } = colony.record
  try {
    nameHosts(colony)
    await colony.context.keeper.call('setHostname', { id, hostname: name })
    return true
  } catch {
    return false
  }
}

export async function connectSandbox(colony: Colony): Promise<void> {
  watchLimits(colony)
  await openRelays(colony)
  if (previewRoutes(colony).length > 0) await colony.context.previews.refresh()
}

/** Lets the colonies of its brood that are up reach a new one. */
export async function introduceToSiblings(colony: Colony, members: Colony[]): Promise<void> {
  if (previewRoutes(colony).length === 0) return
  for (const sibling of members.filter((one) => one !== colony && one.record.goal === 'running')) {
    if (existsSync(sibling.dirs.hosts)) nameHosts(sibling)
    // One that is on its way up or down opens its relays by itself, or needs none.
    if (sibling.record.ip !== null) await openRelays(sibling).catch(() => undefined)
  }
}

function nameHosts(colony: Colony): void {
  const hosts = [...previewRoutes(colony), ...siblingRoutes(colony)].flatMap((route) => route.hosts)
  writeHosts(colony.dirs, colony.record.name, hosts)
}
