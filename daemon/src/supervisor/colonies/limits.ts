import type { Logger } from 'pino'
import type { LimitName } from '#proto'
import { byteSize } from '#proto/wording'
import type { Hit, KeeperClient } from '../../contracts/keeper/index.ts'
import { limitsOf } from '../../contracts/machine/index.ts'
import type { Config } from '../../shared/config/index.ts'
import type { Clock } from '../../shared/system/index.ts'
import type { Colony } from './colony.ts'

export interface LimitPorts extends Clock {
  keeper: Pick<KeeperClient, 'call'>
  log: Logger
}

/** A hit this long before an exit may be its cause. */
const blameWithinMs = 3000
const killedExitCode = 137

/** Refuses limits that this machine cannot enforce, before anything is made or stopped. */
export async function requireEnforceable(
  config: Config,
  { keeper }: Pick<LimitPorts, 'keeper'>,
): Promise<void> {
  if (hasLimits(config)) await keeper.call('checkLimits', limitsOf(config))
}

/** Puts each hit of a limit into the colony's state and log, for as long as its sandbox lasts. */
export function watchLimits(colony: Colony, { keeper, log }: LimitPorts): void {
  const follow = async () => {
    for (;;) {
      const after = colony.record.limitHit?.at ?? ''
      const hits = await keeper.call('awaitHits', { id: colony.id, after })
      if (hits.length === 0) return
      await recordHits(colony, hits)
    }
  }
  if (!hasLimits(colony.record.config)) return
  follow().catch((error: unknown) => log.warn({ err: error }, 'watching limits failed'))
}

/** A sentence to append to the report of an exit that a limit explains. Otherwise it is empty. */
export async function blameLimit(
  colony: Colony,
  exitCode: number,
  { keeper, now }: LimitPorts,
): Promise<string> {
  const { config } = colony.record
  if (exitCode === 0 || !hasLimits(config)) return ''
  const hits = await keeper.call('findHits', { id: colony.id })
  await recordHits(colony, hits)
  const cause = hits.findLast(
    ({ limit, at }) => limit !== 'cpus' && now().getTime() - Date.parse(at) < blameWithinMs,
  )
  if (!cause) return ''
  const limit = describeLimit(cause.limit, config)
  return cause.limit === 'memory' && exitCode === killedExitCode
    ? ` It was killed for memory: the colony reached ${limit}.`
    : ` The colony had just reached ${limit}.`
}

const consequences: Record<LimitName, string> = {
  memory: 'a process was killed',
  processes: 'a new process or thread was refused',
  cpus: 'it was slowed down',
}

async function recordHits(colony: Colony, hits: Hit[]): Promise<void> {
  const { config, limitHit, removedAt } = colony.record
  const news = hits
    .filter(({ at }) => at > (limitHit?.at ?? ''))
    .map(({ limit, at }) => {
      const message = `The colony reached ${describeLimit(limit, config)}, so ${consequences[limit]}.`
      return { limit, at, message }
    })
  const last = news.at(-1)
  if (!last || removedAt !== null) return
  colony.update({ limitHit: last })
  await colony.note(news.map(({ message }) => message).join('\n'))
}

function describeLimit(limit: LimitName, { limits }: Config): string {
  const amount = limit === 'memory' ? byteSize(limits.memoryBytes ?? 0) : String(limits[limit])
  return `limits.${limit} (${amount})`
}

function hasLimits(config: Config): boolean {
  return Object.values(limitsOf(config)).some((amount) => amount !== null)
}
