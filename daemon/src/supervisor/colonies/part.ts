import type { Colony } from './colony.ts'
import type { ColonyRecord } from './rules/record.ts'

/** A feature's own fields in every colony's record. It lends others `of`, and alone writes them. */
export interface RecordPart<Part> {
  of: (colony: { record: ColonyRecord }) => Readonly<Part>
  /** As `Colony.update`. */
  update(colony: Colony, patch: Partial<Part>, alsoWrite?: () => void): void
  /** As `Colony.observe`. */
  observe(colony: Colony, patch: Partial<Part>): void
}

/** No two parts may have a field of the same name. */
export function recordPart<Part extends object>(): RecordPart<Part> {
  return {
    of: ({ record }) => record as Part,
    update: (colony, patch, alsoWrite) => colony.update(patch, alsoWrite),
    observe: (colony, patch) => colony.observe(patch),
  }
}
