import type { ColonyState } from '#proto'
import type { ColonyRecord } from './record.ts'

/** `provisioning` follows the working states when the sandbox was lost and is made again. */
const nextStates: Record<ColonyState, ColonyState[]> = {
  spawning: ['provisioning', 'stopping', 'failed'],
  provisioning: ['building', 'stopping', 'failed'],
  building: ['running', 'provisioning', 'stopping', 'failed'],
  running: ['provisioning', 'stopping', 'failed'],
  stopping: ['stopped', 'failed'],
  stopped: ['provisioning', 'failed'],
  failed: ['provisioning', 'stopping'],
}

const maxTimelineLength = 100

/** The fields that change when a colony enters a state. */
export function enter(
  record: Pick<ColonyRecord, 'state' | 'timeline'>,
  state: ColonyState,
  at: string,
): Partial<ColonyRecord> {
  if (state === record.state) return {}
  if (!nextStates[record.state].includes(state)) {
    throw new Error(`A colony cannot go from ${record.state} to ${state}`)
  }
  const timeline = [...record.timeline, { state, at }].slice(-maxTimelineLength)
  return { state, timeline, failure: null }
}

/** What a supervisor must do for a colony that it finds when it starts. */
export function recoveryOf(
  record: Pick<ColonyRecord, 'goal' | 'state'>,
): 'bring_up' | 'finish_stopping' | 'stop' | 'remove' | 'watch' {
  if (record.goal === 'removed') return 'remove'
  if (record.goal === 'stopped') return 'stop'
  if (record.state === 'stopping') return 'finish_stopping'
  return record.state === 'failed' ? 'watch' : 'bring_up'
}
