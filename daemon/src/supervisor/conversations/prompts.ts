import { ColonyError } from '#proto'
import { variablesOf, type Colonies, type Colony } from '../colonies/index.ts'
import { saveBeforeFirstTurn, saveOwedCheckpoint } from '../work/index.ts'
import { instructionsOf } from './instructions.ts'

interface Terms {
  /** A second prompt with the same key is the same turn. */
  key?: string
  /** The most that this turn may cost. */
  allowanceUsd?: number
  /** It is about work that is there already, so it never becomes the commit message. */
  isFollowUp?: boolean
}

export async function prompt(colony: Colony, text: string, terms: Terms = {}): Promise<void> {
  await register(colony, terms.allowanceUsd)
  await saveOwedCheckpoint(colony)
  await saveBeforeFirstTurn(colony)
  await colony.context.agents.prompt(colony.id, colony.record.agentName, text, terms.key)
  if (colony.record.task === null && !terms.isFollowUp) colony.update({ task: text })
}

/** For an hld client, which names a colony by a folder in its workspace. Gives the colony's id. */
export async function registerAt(dir: string, colonies: Colonies): Promise<string | null> {
  const colony = colonies.byFolder(dir)
  if (colony) await register(colony)
  return colony?.id ?? null
}

async function register(colony: Colony, allowanceUsd = Infinity): Promise<void> {
  const { record, context, dirs } = colony
  const { id, name, state, config } = record
  if (state !== 'running') {
    const isComing = ['spawning', 'provisioning', 'building'].includes(state)
    throw new ColonyError('wrong_state', `${name} is ${state}, so its agent cannot work.`, {
      hint: isComing ? `Wait for it: colony wait ${name}` : `Start it first: colony start ${name}`,
    })
  }
  const budgetUsd = Math.min(
    config.limits.budgetUsd ?? Infinity,
    (record.agent.costUsd ?? 0) + allowanceUsd,
  )
  await context.agents.register({
    id,
    name,
    workspace: record.workspace.path,
    cwd: record.origin.checkout,
    stateDir: dirs.agent,
    env: variablesOf(colony),
    agent: record.agentName,
    model: record.brood?.model ?? config.agent.model,
    instructions: instructionsOf(colony),
    hasToolSocket: true,
    permissions: config.permissions,
    allowAll: record.allowAll,
    budgetUsd: Number.isFinite(budgetUsd) ? budgetUsd : undefined,
    owner: record.owner,
    monthlyUsd: context.quotas.monthlyUsdOf(record.owner),
  })
}

export async function deliverPendingPrompt(colony: Colony): Promise<void> {
  const { id, pendingPrompt, inheritedUpTo = 0 } = colony.record
  if (pendingPrompt === null) return
  // A supervisor may have died between delivering it and noting that.
  const said = await colony.context.agents.transcript(id, { after: inheritedUpTo, limit: 1 })
  if (said.length === 0) await prompt(colony, pendingPrompt)
  colony.update({ pendingPrompt: null })
}
