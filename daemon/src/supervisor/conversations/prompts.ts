import { ColonyError } from '#proto'
import type { AgentLink } from '../../contracts/agent-daemon/index.ts'
import type { Machine } from '../../contracts/machine/index.ts'
import type { Quotas } from '../access/index.ts'
import type { Colonies, Colony } from '../colonies/index.ts'
import { instructionsOf, type InstructionPorts } from './instructions.ts'
import { conversation, conversationOf, isInTurn } from './record.ts'
import {
  saveBeforeFirstTurn,
  saveOwedCheckpoint,
  type TurnCheckpointPorts,
} from './turn-checkpoints.ts'

export type PromptPorts = TurnCheckpointPorts &
  InstructionPorts & {
    agents: Pick<AgentLink, 'register' | 'prompt' | 'transcript'>
    machine: Pick<Machine, 'agents'>
    quotas: Pick<Quotas, 'monthlyUsdOf'>
  }

export interface Terms {
  /** A second prompt with the same key is the same turn. */
  key?: string
  /** The most that this turn may cost. */
  allowanceUsd?: number
  /** It is about work that is there already, so it never becomes the commit message. */
  isFollowUp?: boolean
}

export async function prompt(
  colony: Colony,
  text: string,
  terms: Terms,
  ports: PromptPorts,
): Promise<void> {
  await register(colony, ports, terms.allowanceUsd)
  await saveOwedCheckpoint(colony, ports)
  await saveBeforeFirstTurn(colony, ports)
  await ports.agents.prompt(colony.id, colony.record.agentName, text, terms.key)
  if (conversationOf(colony).task === null && !terms.isFollowUp)
    conversation.update(colony, { task: text })
}

/** For an hld client, which names a colony by a folder in its workspace. Gives the colony's id. */
export async function registerAt(
  dir: string,
  colonies: Pick<Colonies, 'byFolder'>,
  ports: PromptPorts,
): Promise<string | null> {
  const colony = colonies.byFolder(dir)
  if (colony) await register(colony, ports)
  return colony?.id ?? null
}

/** Brings what the agent daemon knows of a colony up to date. Its next turn starts from that. */
export async function registerAgain(colony: Colony, ports: PromptPorts): Promise<void> {
  // A brood's allowance for the turn would be lost, and each prompt registers the colony anyway.
  if (ports.roleOf(colony) && isInTurn(colony)) return
  const hasAgent = conversationOf(colony).agent.state !== 'none'
  if (hasAgent && colony.record.state === 'running') await register(colony, ports)
}

async function register(
  colony: Colony,
  ports: PromptPorts,
  allowanceUsd = Infinity,
): Promise<void> {
  const { record } = colony
  const { agents, machine, quotas } = ports
  const { agent, allowAll } = conversationOf(colony)
  const { id, name, state, config } = record
  if (state !== 'running') {
    const isComing = ['spawning', 'provisioning', 'building'].includes(state)
    throw new ColonyError('wrong_state', `${name} is ${state}, so its agent cannot work.`, {
      hint: isComing ? `Wait for it: colony wait ${name}` : `Start it first: colony start ${name}`,
    })
  }
  const budgetUsd = Math.min(
    config.limits.budgetUsd ?? Infinity,
    (agent.costUsd ?? 0) + allowanceUsd,
  )
  await agents.register({
    id,
    name,
    workspace: record.workspace.path,
    cwd: record.origin.checkout,
    stateDir: machine.agents.locate(id),
    env: await machine.sandboxes.variablesOf(colony.spec),
    agent: record.agentName,
    model: ports.roleOf(colony)?.model ?? config.agent.model,
    instructions: await instructionsOf(colony, ports),
    hasToolSocket: true,
    permissions: config.permissions,
    allowAll,
    budgetUsd: Number.isFinite(budgetUsd) ? budgetUsd : undefined,
    owner: record.owner,
    monthlyUsd: quotas.monthlyUsdOf(record.owner),
  })
}

export async function deliverPendingPrompt(colony: Colony, ports: PromptPorts): Promise<void> {
  if (colony.record.isUnlisted) return
  const { pendingPrompt, inheritedUpTo = 0 } = conversationOf(colony)
  if (pendingPrompt === null) return
  // A supervisor may have died between delivering it and noting that.
  const said = await ports.agents.transcript(colony.id, { after: inheritedUpTo, limit: 1 })
  if (said.length === 0) await prompt(colony, pendingPrompt, {}, ports)
  conversation.update(colony, { pendingPrompt: null })
}
