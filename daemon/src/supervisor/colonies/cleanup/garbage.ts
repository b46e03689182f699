import type { Garbage } from '#proto'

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

/** Drops only what is named, so nothing goes that the user has not been shown. */
export async function dropGarbage(candidates: Candidate[], ids: string[]): Promise<Garbage[]> {
  const dropped: Garbage[] = []
  for (const candidate of candidates.filter(({ id }) => ids.includes(id))) {
    const garbage = await measure(candidate)
    if (await candidate.drop()) dropped.push(garbage)
  }
  return dropped
}

async function measure({ id, kind, name, unmerged, measureBytes }: Candidate): Promise<Garbage> {
  return { id, kind, name, unmerged, bytes: await measureBytes() }
}
