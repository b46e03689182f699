import { join } from 'node:path'
import type { Sharing } from './rules/recipe.ts'

export interface Summary {
  project: string
  kind: Sharing['kind']
  outputs: string[]
  files: number
}

/** What a set's folder holds. */
export function partsOf(dir: string) {
  return {
    summary: join(dir, 'summary.json'),
    listing: join(dir, 'listing.json'),
    /** Never linked, so no colony can change it. Copies and repairs come from here. */
    pristine: join(dir, 'pristine'),
    /** The read-only files that colonies have hard links to. */
    linked: join(dir, 'linked'),
    /** An empty file for each workspace that was given the set. */
    users: join(dir, 'users'),
  }
}
