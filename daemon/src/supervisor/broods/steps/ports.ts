import type { Logger } from 'pino'
import { ColonyError } from '#proto'
import type { AgentLink } from '../../../contracts/agent-daemon/index.ts'
import type { KeeperClient } from '../../../contracts/keeper/index.ts'
import type { Machine } from '../../../contracts/machine/index.ts'
import type { Clock } from '../../../shared/system/index.ts'
import type { Colonies, Colony, CommandPorts } from '../../colonies/index.ts'
import type { Conversations } from '../../conversations/index.ts'
import type { StateDb } from '../../state/index.ts'
import type { Brood } from '../brood.ts'
import { coloniesOf, membershipOf } from '../members.ts'
import type { Step } from '../rules/state.ts'

/** What the steps of any brood work with. */
export interface StepPorts extends CommandPorts, Clock {
  db: StateDb
  colonies: Pick<
    Colonies,
    'all' | 'byName' | 'readSource' | 'describe' | 'establish' | 'start' | 'stop'
  >
  conversations: Pick<Conversations, 'prompt' | 'waitFor' | 'saveOwedCheckpoint'>
  machine: Pick<Machine, 'sandboxes' | 'withFiles' | 'storeOf' | 'locate'>
  keeper: Pick<KeeperClient, 'call' | 'spawn'>
  agents: Pick<AgentLink, 'resultOf'>
  introduceToSiblings: (colony: Colony) => Promise<void>
  log: Logger
}

/** One step that is under way. */
export interface StepScope extends StepPorts {
  brood: Brood
  /** Aborts when the step is no longer due. */
  signal: AbortSignal
}

/** A colony's own record says whose it is, so a crash cannot leave one that the brood has lost. */
export function colonyOf(
  { task, attempt }: Pick<Step, 'task' | 'attempt'>,
  { brood, colonies }: { brood: Brood; colonies: Pick<Colonies, 'all'> },
): Colony | undefined {
  return coloniesOf(brood.record.id, colonies).find((colony) => {
    const member = membershipOf(colony)
    return member?.task === task && member.attempt === attempt
  })
}

export function requireColony(step: Step, scope: StepScope): Colony {
  const colony = colonyOf(step, scope)
  if (!colony) throw new ColonyError('not_found', 'Its colony was removed.')
  return colony
}

/** Starts one that `colony down` has stopped. */
export async function awaitRunning(
  colony: Colony,
  { colonies, conversations, signal }: StepScope,
): Promise<void> {
  signal.throwIfAborted()
  if (colony.record.goal === 'stopped') await colonies.start(colony.record.name, 'start')
  await conversations.waitFor(colony, 'running', { timeoutSeconds: undefined, signal })
}
