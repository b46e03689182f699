import { ColonyError } from '#proto'
import type { Colony } from './colony.ts'

/** Refuses while an install or a shutdown may be writing to the colony's files. */
export function requireAtRest({ record: { name, state } }: Colony): void {
  if (['running', 'stopped', 'failed'].includes(state)) return
  throw new ColonyError('wrong_state', `${name} is ${state}.`, {
    hint:
      state === 'stopping' ? 'Try again when it has stopped.' : `Wait for it: colony wait ${name}`,
  })
}
