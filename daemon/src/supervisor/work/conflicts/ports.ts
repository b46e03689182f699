import type { Logger } from 'pino'
import type { Machine } from '../../../contracts/machine/index.ts'
import type { Environment, Watches } from '../../../shared/system/index.ts'
import type { Pace } from './pace.ts'

export interface ConflictPorts {
  environment: Environment
  machine: Pick<Machine, 'watch' | 'storeOf'>
  /** For the user's branches. The machine watches the workspaces. */
  watches: Watches
  log: Logger
}

/** What all trackers and groups share. */
export interface SharedPorts extends ConflictPorts {
  pace: Pace
}
