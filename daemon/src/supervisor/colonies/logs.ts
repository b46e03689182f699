import { ColonyError, type LogLine } from '#proto'
import type { KeeperClient } from '../../contracts/keeper/index.ts'
import { databaseJob } from '../../contracts/machine/index.ts'
import type { Colony } from './colony.ts'

export interface LogPorts {
  keeper: Pick<KeeperClient, 'readLog'>
}

/** Refuses an unknown service at once, before the first line is asked for. */
export function readLog(
  colony: Colony,
  { service, after, follow }: { service?: string; after: number; follow: boolean },
  signal: AbortSignal,
  { keeper }: LogPorts,
): AsyncIterable<LogLine[]> {
  const { id } = colony
  const isWanted = logFilter(colony, service)
  return (async function* () {
    for await (const lines of keeper.readLog({ id, after, follow }, signal)) {
      yield lines.filter(isWanted)
    }
  })()
}

function logFilter(colony: Colony, wanted: string | undefined): (line: LogLine) => boolean {
  if (wanted === undefined) return () => true
  const { config } = colony.record
  const services = config.services.map(({ name }) => name)
  if (config.database) services.push(databaseJob)
  const sources = [...services, 'setup:install', 'setup:build', 'setup:teardown', 'colony']
  const source = sources.find((source) => source === wanted || source === `setup:${wanted}`)
  if (source) return (line) => line.source === source
  throw new ColonyError('not_found', `${colony.record.name} has no service named ${wanted}.`, {
    hint: `Its log has: ${[...services, 'install', 'build', 'colony'].join(', ')}.`,
  })
}
