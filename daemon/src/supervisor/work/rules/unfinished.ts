import { ColonyError } from '#proto/errors'
import type { Line } from '../../../contracts/machine/index.ts'

/** In the middle of a rebase, HEAD has only some of the colony's commits. */
export function requireFinished(colony: string, { unfinished }: Pick<Line, 'unfinished'>): void {
  if (unfinished === null) return
  throw new ColonyError('wrong_state', `A git ${unfinished} is half done in ${colony}.`, {
    hint: `Nothing was changed. Have it finished, or give it up: colony exec ${colony} -- git ${unfinished} --abort`,
  })
}

/** With no commit in common, nobody can tell which of the colony's files the target should get. */
export function requireRelated(
  colony: string,
  target: string,
  { isUnrelated }: Pick<Line, 'isUnrelated'>,
): void {
  if (!isUnrelated) return
  throw new ColonyError(
    'unsupported',
    `${colony} started on a commit that shares no history with ${target}.`,
    {
      hint: `Nothing was changed. In a shallow clone, run git fetch --unshallow and try again. Otherwise use colony push ${colony}, or colony diff.`,
    },
  )
}
