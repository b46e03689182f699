import { cp, lstat, realpath } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import type { Environment } from '../shared/system/index.ts'
import { findDriver, prepareAgentState } from './drivers.ts'

/** Copies an agent's own record of its conversations from one colony's state to a new colony's. */
export async function copyConversations(
  agent: string,
  stateDirs: { from: string; to: string },
  environment: Environment,
): Promise<void> {
  const driver = findDriver(agent, environment)
  if (driver instanceof ColonyError || !driver.conversationsDir) return
  const source = join(await realpath(stateDirs.from), driver.conversationsDir)
  // The agent can write its state, and a link there could lead anywhere on the host.
  if ((await realpath(source).catch(() => null)) !== source) return
  await prepareAgentState(stateDirs.to, environment)
  await cp(source, join(stateDirs.to, driver.conversationsDir), {
    recursive: true,
    filter: async (path) => {
      const stats = await lstat(path).catch(() => undefined)
      return stats !== undefined && (stats.isFile() || stats.isDirectory())
    },
  })
}
