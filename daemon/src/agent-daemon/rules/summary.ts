import type { Agent } from '#proto'
import type { Session } from '../schema.ts'

const summaryLength = 300

/** A colony's agent, from all its sessions, oldest first. Derived, so that it cannot go stale. */
export function summarize(sessions: readonly Session[]): Agent {
  const current = sessions.find(({ endedAt }) => !endedAt) ?? sessions.at(-1)
  const costs = sessions.flatMap(({ result }) => result?.costUsd ?? [])
  return {
    name: current?.agent ?? null,
    state: stateOf(current),
    isQueued: current?.isHeldBack === true && !current.endedAt,
    costUsd: costs.length > 0 ? costs.reduce((sum, cost) => sum + cost) : null,
    error: current?.result?.error ?? null,
    unseen: current ? unseenOf(current) : null,
  }
}

/** An interrupted turn is no news to whoever interrupted it. */
function unseenOf({ status, endedAt, isSeen, result }: Session): Agent['unseen'] {
  if (!endedAt || isSeen || (status !== 'completed' && status !== 'failed')) return null
  const summary = (result?.error ?? result?.text ?? '').slice(0, summaryLength).toWellFormed()
  return { kind: status === 'failed' ? 'failed' : 'finished', summary, createdAt: endedAt }
}

function stateOf(session: Session | undefined): Agent['state'] {
  if (!session) return 'none'
  if (session.status === 'waiting_input') return 'needs_input'
  if (session.status === 'failed') return 'failed'
  return session.endedAt ? 'idle' : 'working'
}
