import type { AgentEvent } from '#proto'
import type { Launch } from '../driver.ts'
import type { Session } from '../schema.ts'

const maxRecapLength = 60_000

interface Resumption {
  resume: Launch['resume']
  /** The turns that the agent has to be told as text. */
  recap: Session[]
}

/** How an agent comes by the `earlier` turns of its conversation, among `all` of the colony's. */
export function resumptionOf(earlier: Session[], all: Session[]): Resumption {
  const last = earlier.findLast(({ agentSessionId }) => agentSessionId)
  if (!last?.agentSessionId) {
    // A fork may have another agent than its parent had.
    return { resume: null, recap: all.filter((one) => one.isInherited && !one.isUndone) }
  }
  const { agentSessionId, isInherited, result } = last
  const later = all.slice(all.findIndex(({ id }) => id === last.id) + 1)
  const hasMovedOn = later.some((one) => one.isUndone && one.agentSessionId === agentSessionId)
  if (!hasMovedOn && !isInherited) return { resume: { agentSessionId }, recap: [] }
  if (result?.mark) return { resume: { agentSessionId, at: result.mark }, recap: [] }
  return { resume: null, recap: earlier }
}

/** What the agent's own running total stands at when it takes up these turns. */
export function spentWithin(earlier: Session[]): number {
  const start = Math.max(
    0,
    earlier.findLastIndex(({ isRecapped }) => isRecapped),
  )
  return earlier.slice(start).reduce((sum, { result }) => sum + (result?.costUsd ?? 0), 0)
}

export function withRecap(prompt: string, events: AgentEvent[]): string {
  const said = events.map(lineOf).join('').slice(-maxRecapLength).toWellFormed()
  if (said === '') return prompt
  const opening = 'You are taking over this conversation. The files are as it left them.'
  return withConversation(prompt, opening, said)
}

/**
 * Repeats the prompts of the turns that were just cut off: an agent calls its model before it has
 * saved the prompt. A slash command stays as it is, since it works only at a prompt's start.
 */
export function withCutOffPrompts(prompt: string, earlier: Session[]): string {
  const cutOff = earlier
    .slice(earlier.findLastIndex(({ result }) => result?.outcome !== 'cut_off') + 1)
    .filter(({ query }) => !prompt.includes(query))
  if (cutOff.length === 0 || prompt.startsWith('/')) return prompt
  const asked = cutOff.map(({ query }) => lineOf({ type: 'prompt', text: query })).join('')
  const opening = 'Your work on the following was cut off, and may be partly done.'
  return withConversation(prompt, opening, asked)
}

function withConversation(prompt: string, opening: string, lines: string): string {
  return `${opening}\n<conversation>\n${lines}</conversation>\n\n${prompt}`
}

function lineOf(event: AgentEvent): string {
  if (event.type === 'prompt') return `User: ${event.text}\n`
  if (event.type === 'text') return `Agent: ${event.text}\n`
  return event.type === 'tool_use' ? `Agent used ${event.tool}: ${event.summary}\n` : ''
}
