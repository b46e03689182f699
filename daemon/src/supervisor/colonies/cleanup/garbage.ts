import type { Garbage } from '#proto'
import { attemptEach, requireAll } from '../../../shared/system/index.ts'

/** Something that `gc` could free. */
export interface Candidate extends Omit<Garbage, 'bytes'> {
  measureBytes: () => Promise<number>
  /** Does nothing and gives false if the thing has come into use since it was listed. */
  drop(): Promise<boolean>
}

export async function listGarbage(candidates: Candidate[]): Promise<Garbage[]> {
  const garbage: Garbage[] = []
  for (const candidate of candidates) garbage.push(await measure(candidate))
  return garbage
}

/**
 * Drops only what is named, so nothing goes that the user has not been shown. What cannot be dropped
 * is reported once the rest has gone.
 */
export async function dropGarbage(candidates: Candidate[], ids: string[]): Promise<Garbage[]> {
  const named = candidates.filter(({ id }) => ids.includes(id))
  const batch = await attemptEach(named, async (candidate) => {
    const garbage = await measure(candidate)
    return (await candidate.drop()) ? [garbage] : []
  })
  requireAll(batch, 'dropped')
  return batch.results.flat()
}

/** A size that cannot be measured counts as none. */
async function measure({ id, kind, name, unmerged, measureBytes }: Candidate): Promise<Garbage> {
  return { id, kind, name, unmerged, bytes: await measureBytes().catch(() => 0) }
}
