import type { Watches } from '../../../shared/system/index.ts'
import type { Context } from '../../colonies/index.ts'
import type { Pace } from './pace.ts'

/** What all trackers and groups share. */
export interface Tools {
  context: Context
  watches: Watches
  pace: Pace
}
