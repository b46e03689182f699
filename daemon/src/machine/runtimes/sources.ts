import { ColonyError } from '#proto'
import type { Environment } from '../../shared/system/index.ts'
import type { Cache } from './cache.ts'
import type { Installed } from './installed.ts'
import type { Registry } from './registry.ts'

/** Where one colony's runtimes can come from. */
export interface Sources {
  environment: Environment
  cache: Cache
  machine: Installed
  registry: Registry
  /** Tells the colony's log of something that will take a while. */
  note(text: string): Promise<void>
}

/** `hint` is for a cause that has no better one. */
export function notAvailable(what: string, cause: unknown, hint: string): ColonyError {
  const error = ColonyError.from(cause)
  if (error.code === 'disk_full') return error
  return new ColonyError('tool_missing', `${what} is not available. ${error.message}`, {
    hint: error === cause ? (error.hint ?? hint) : hint,
    cause,
  })
}
