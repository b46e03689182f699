import type { Garbage, Params } from '#proto'
import { attemptEach, requireAll } from '../../../shared/system/index.ts'

/** Ends the id of what a store that stays could do without. */
export const snapshotsSuffix = ':snapshots'

const measuredAtOnce = 4

/** Something that `gc` could free. */
export interface Candidate extends Omit<Garbage, 'bytes' | 'unmerged'> {
  describeUnmerged?: () => Promise<string | null>
  measureBytes: () => Promise<number>
  /** Does nothing and gives false if the thing has come into use since it was listed. */
  drop(): Promise<boolean>
}

export async function listGarbage(candidates: Candidate[]): Promise<Garbage[]> {
  const garbage: Garbage[] = []
  for (let at = 0; at < candidates.length; at += measuredAtOnce)
    garbage.push(...(await Promise.all(candidates.slice(at, at + measuredAtOnce).map(measure))))
  return garbage.filter(({ id, bytes }) => bytes > 0 || !id.endsWith(snapshotsSuffix))
}

/**
 * Drops only what is named, so nothing goes that the user has not been shown. What cannot be dropped
 * is reported once the rest has gone.
 */
export async function dropGarbage(
  candidates: Candidate[],
  { ids, confirmed = ids }: Params<'gc'>,
): Promise<Garbage[]> {
  const named = candidates.filter(({ id }) => ids.includes(id))
  const batch = await attemptEach(named, async (candidate) => {
    const garbage = await measure(candidate)
    if (garbage.unmerged !== null && !confirmed.includes(garbage.id)) return []
    return (await candidate.drop()) ? [garbage] : []
  })
  requireAll(batch, 'dropped')
  return batch.results.flat()
}

/** A size that cannot be measured counts as none. */
async function measure({
  id,
  kind,
  name,
  describeUnmerged,
  measureBytes,
}: Candidate): Promise<Garbage> {
  const unmerged = (await describeUnmerged?.()) ?? null
  return { id, kind, name, unmerged, bytes: await measureBytes().catch(() => 0) }
}
