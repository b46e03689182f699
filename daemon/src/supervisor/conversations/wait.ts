import { once } from 'node:events'
import { ColonyError } from '#proto'
import type { Colony } from '../colonies/index.ts'
import { conversationOf } from './record.ts'
import { waitOutcome, type Awaited } from './rules/waiting.ts'
import { saveOwedCheckpoint, type TurnCheckpointPorts } from './turn-checkpoints.ts'

export async function waitFor(
  colony: Colony,
  awaited: Awaited,
  options: { timeoutSeconds: number | undefined; signal: AbortSignal },
  ports: TurnCheckpointPorts,
): Promise<void> {
  const { timeoutSeconds } = options
  const limits =
    timeoutSeconds === undefined ? [] : [AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000))]
  for (;;) {
    const outcome = waitOutcome(colony.record, conversationOf(colony), awaited)
    if (outcome instanceof ColonyError) throw outcome
    if (outcome) return saveOwedCheckpoint(colony, ports)
    const signal = AbortSignal.any([options.signal, ...limits])
    await once(colony.changes, 'change', { signal }).catch(() => {
      const { name, state } = colony.record
      const { agent } = conversationOf(colony)
      const now = `${name} is ${state} and its agent is ${agent.isQueued ? 'queued' : agent.state}`
      throw new ColonyError('timeout', `Timed out after ${timeoutSeconds ?? 0} s: ${now}.`, {
        hint:
          agent.state === 'needs_input'
            ? 'See what it asks: colony inbox'
            : `Look at it: colony show ${name}`,
      })
    })
  }
}
