import { ColonyError } from '#proto/errors'
import type { Line } from '../../../contracts/machine/index.ts'

/** In the middle of a rebase, HEAD has only some of the colony's commits. */
export function requireFinished(colony: string, { unfinished }: Pick<Line, 'unfinished'>): void {
  if (unfinished === null) return
  throw new ColonyError('wrong_state', `A git ${unfinished} is half done in ${colony}.`, {
    hint: `Nothing was changed. Have it finished, or give it up: colony exec ${colony} -- git ${unfinished} --abort`,
  })
}
