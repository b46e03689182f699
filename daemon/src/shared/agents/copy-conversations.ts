import { cp, lstat, realpath } from 'node:fs/promises'
import { join } from 'node:path'
import { ColonyError } from '#proto'
import type { Environment } from '../system/index.ts'
import { findAgent } from './find.ts'
import { prepareAgentState } from './prepare-state.ts'

/** Copies an agent's own record of its conversations from one colony's state to a new colony's. */
export async function copyConversations(
  name: string,
  stateDirs: { from: string; to: string },
  environment: Environment,
): Promise<void> {
  const agent = findAgent(name, environment)
  if (agent instanceof ColonyError || !agent.conversationsDir) return
  const source = join(await realpath(stateDirs.from), agent.conversationsDir)
  // The agent can write its state, and a link there could lead anywhere on the host.
  if ((await realpath(source).catch(() => null)) !== source) return
  await prepareAgentState(stateDirs.to, environment)
  await cp(source, join(stateDirs.to, agent.conversationsDir), {
    recursive: true,
    filter: async (path) => {
      const stats = await lstat(path).catch(() => undefined)
      return stats !== undefined && (stats.isFile() || stats.isDirectory())
    },
  })
}
