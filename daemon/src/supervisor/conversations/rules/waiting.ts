import type { Agent } from '#proto'
import { ColonyError } from '#proto/errors'
import type { ColonyRecord } from '../../colonies/index.ts'

export type Awaited = 'running' | 'idle' | 'input'

/** True when the wait is over, an error when it never will be, and false to go on waiting. */
export function waitOutcome(
  record: ColonyRecord,
  { agent, pendingPrompt }: { agent: Agent; pendingPrompt: string | null },
  awaited: Awaited,
): boolean | ColonyError {
  const { name, state, failure } = record
  if (record.goal !== 'running' || state === 'failed') {
    const why = failure ? `has failed: ${failure.message}` : `is ${record.goal}.`
    return new ColonyError('wrong_state', `${name} ${why}`, {
      hint: `Start it with: colony ${record.goal === 'removed' ? 'restore' : 'start'} ${name}`,
    })
  }
  if (state !== 'running' || pendingPrompt !== null) return false
  if (awaited === 'running') return true
  if (agent.state === 'failed') {
    return new ColonyError('wrong_state', `The agent of ${name} has failed: ${agent.error ?? ''}`, {
      hint: `See what happened with: colony transcript ${name}`,
    })
  }
  return awaited === 'input'
    ? agent.state === 'needs_input'
    : ['idle', 'none'].includes(agent.state)
}
