import type { KeeperClient, SandboxSpec } from '../../contracts/keeper/index.ts'
import { limitsOf, type ColonySpec, type FirstChanges } from '../../contracts/machine/index.ts'
import { prepareAgentState } from '../../shared/agents/index.ts'
import { allowlistOf } from '../../shared/network/index.ts'
import { removeTree, type Environment } from '../../shared/system/index.ts'
import { installJj, replaceSharedJj } from '../jj/index.ts'
import { colonyDirs, planMounts, prepareDirs, writeHosts } from '../mounts/index.ts'
import { workspaceMounts, type HeldWorkspace } from '../workspaces/index.ts'
import { engineFor, prepareDatabaseMounts } from './database.ts'

export interface SandboxPorts {
  environment: Environment
  keeper: Pick<KeeperClient, 'call'>
}

export async function createSandbox(
  colony: ColonySpec,
  hosts: string[],
  { environment, keeper }: SandboxPorts,
): Promise<string> {
  // Each start begins with an empty `/tmp`, as after a reboot.
  await removeTree(colonyDirs(environment, colony.id).tmp)
  await replaceSharedJj(colony.workspace)
  const { ip } = await keeper.call('create', await planSandbox(colony, hosts, environment))
  return ip
}

/** Makes the sandbox while the workspace's files are being written, and gives its address. */
export async function createWithSandbox(
  held: HeldWorkspace,
  colony: ColonySpec,
  { hosts, ...changes }: FirstChanges & { hosts: string[] },
  ports: SandboxPorts,
): Promise<string> {
  // The mounts that `[sandbox]` asks for depend on which files the workspace has.
  const needsFiles = Object.values(colony.config.sandbox).some((paths) => paths.length > 0)
  let sandbox: Promise<string> | undefined
  const onMountable = () => {
    sandbox = createSandbox(colony, hosts, ports)
    sandbox.catch(() => undefined)
  }
  try {
    await held.create(colony.origin, needsFiles ? changes : { ...changes, onMountable })
  } catch (error) {
    const destroy = () => ports.keeper.call('destroy', { id: colony.id, graceMs: 0 })
    await sandbox?.then(destroy).catch(() => undefined)
    throw error
  }
  return sandbox ?? createSandbox(colony, hosts, ports)
}

/** Writes the files that the colony's sandbox needs on the host, and says how to make it. */
export async function planSandbox(
  colony: ColonySpec,
  hosts: string[],
  environment: Environment,
): Promise<SandboxSpec> {
  const { id, name, workspace, config } = colony
  const dirs = colonyDirs(environment, id)
  prepareDirs(dirs)
  writeHosts(dirs, name, hosts)
  const required = [
    ...workspaceMounts(workspace),
    installJj(colony, environment),
    ...prepareDatabaseMounts(engineFor(colony, environment), dirs),
    ...(await prepareAgentState(dirs.agent, environment)),
  ]
  const { packageManager } = config.environment
  return {
    id,
    hostname: name,
    limits: limitsOf(config),
    allowlist: allowlistOf(colony, environment),
    mounts: planMounts(
      { dirs, workspace, asked: config.sandbox, packageManager, required },
      environment,
    ),
  }
}
