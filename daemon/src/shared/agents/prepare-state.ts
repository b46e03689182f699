import { mkdir } from 'node:fs/promises'
import { ColonyError } from '#proto'
import type { Environment, Mount } from '../system/index.ts'
import { agentNames, findAgent } from './find.ts'
import { filesOf, locate } from './program.ts'
import { agentStateMount } from './state-mount.ts'

/** Seeds a colony's state for each installed agent once, and returns the mounts that they need. */
export async function prepareAgentState(
  stateDir: string,
  environment: Environment,
): Promise<Mount[]> {
  await mkdir(stateDir, { recursive: true, mode: 0o700 })
  const ofAgents = agentNames(environment).map(async (name): Promise<Mount[]> => {
    const agent = findAgent(name, environment)
    if (agent instanceof ColonyError) return []
    const program = locate(agent, environment)
    if (!program) return []
    const files = filesOf(program)
    const mounts = await agent.prepareState(stateDir, environment, program)
    return [{ kind: 'read', source: files, target: files }, ...mounts]
  })
  const own: Mount = { kind: 'write', source: stateDir, target: agentStateMount }
  return [own, ...(await Promise.all(ofAgents)).flat()]
}
