import type { Warning } from '#proto'
import { serviceStatus, type ColonyRecord } from './record.ts'

/** A service that was only guessed never fails its colony, so this is how the user hears of it. */
export function warnOfGuesses(record: ColonyRecord, foundPorts: readonly number[]): Warning[] {
  const { config, name, state } = record
  if (!config.isDetected || state !== 'running') return []
  return config.services.flatMap((service) => {
    const { state, error } = serviceStatus(record, service.name)
    if (state !== 'failed' && state !== 'starting') return []
    if (state === 'starting' && foundPorts.length > 0) {
      return {
        message: `Nothing listens on port ${String(service.port)}, which was a guess for the service ${service.name}, but something does on ${foundPorts.join(', ')}.`,
        hint: `If that is the service, run colony init and correct its port in colony.toml.`,
      }
    }
    const trouble = error ?? `Nothing listens on port ${String(service.port)} yet.`
    return {
      message: `The service ${service.name} was a guess, and is not up. ${trouble}`,
      hint: `See why with: colony logs ${name} ${service.name}. To correct or drop it: colony init`,
    }
  })
}
