import type { Colony } from './colonies.ts'

export type Tone = 'attention' | 'danger' | 'active' | 'success' | 'quiet'

/** A colony's state and its agent's, as the one thing that a list says about it. */
export interface Standing {
  word: string
  tone: Tone
  needsPerson: boolean
}

export function standingOf({ state, agent, services }: Colony): Standing {
  const standing = (word: string, tone: Tone, needsPerson = false) => ({ word, tone, needsPerson })
  if (agent.state === 'needs_input') return standing('needs you', 'attention', true)
  if (state === 'failed') return standing('failed', 'danger', true)
  if (state !== 'running') return standing(state, state === 'stopped' ? 'quiet' : 'active')
  if (agent.state === 'working') return standing(agent.isQueued ? 'queued' : 'working', 'active')
  if (agent.state === 'failed') return standing('agent failed', 'danger', agent.unseen !== null)
  if (services.some((service) => service.state === 'failed'))
    return standing('service failed', 'danger', true)
  if (agent.unseen) return standing('finished', 'success', true)
  return standing(agent.state === 'idle' ? 'idle' : 'running', 'quiet')
}

export const isAtWork = ({ agent }: Colony): boolean =>
  ['working', 'needs_input'].includes(agent.state)
export const isMerging = ({ merge }: Colony): boolean =>
  merge !== null && !['merged', 'failed'].includes(merge.state)

const notRunning = ({ name, state }: Colony) =>
  state === 'running' ? undefined : `${name} is ${state}.`
const notAtRest = (colony: Colony) =>
  ['stopped', 'failed'].includes(colony.state) ? undefined : notRunning(colony)
const noTarget = ({ name, target }: Colony) =>
  target === null ? `${name} has no target branch.` : undefined

/** Why the daemon would refuse an action now, so that a client can say so beforehand. */
export const obstacles = {
  prompt: notRunning,
  shell: ({ name, state, ip }) => (ip === null ? `${name} is ${state}.` : undefined),
  interrupt: (colony) => (isAtWork(colony) ? undefined : 'The agent is not working.'),
  start: ({ name, state }) =>
    ['stopped', 'failed'].includes(state) ? undefined : `${name} is ${state}.`,
  stop: ({ name, state }) =>
    ['stopped', 'stopping'].includes(state) ? `${name} is ${state}.` : undefined,
  fork: notAtRest,
  rename: notAtRest,
  rewind: (colony) =>
    notAtRest(colony) ?? (isAtWork(colony) ? 'Interrupt the agent first.' : undefined),
  sync: (colony) => notAtRest(colony) ?? noTarget(colony),
  merge: (colony) =>
    noTarget(colony) ??
    (isMerging(colony) ? 'It is in the merge queue.' : undefined) ??
    (colony.changes.files === 0 ? 'It has no changes.' : undefined),
} satisfies Record<string, (colony: Colony) => string | undefined>
