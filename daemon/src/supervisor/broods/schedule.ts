import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import type { Logger } from 'pino'
import { freeName } from '#proto'
import { findOrigin } from '../../shared/git/index.ts'
import type { Clock, Environment } from '../../shared/system/index.ts'
import type { Colonies } from '../colonies/index.ts'
import type { Brood } from './brood.ts'
import { nextRunAfter } from './rules/plan.ts'
import type { BroodRecord } from './rules/record.ts'
import { hasEnded, newRun, type Run } from './rules/state.ts'
import { colonyOf } from './steps/ports.ts'

export interface SchedulePorts extends Clock {
  environment: Environment
  colonies: Pick<Colonies, 'all' | 'remove' | 'stop'>
  broods: {
    runsOf(brood: Brood): Brood[]
    has(name: string): boolean
    add(record: BroodRecord, run: Run): Brood
  }
  log: Logger
}

/** A timer does not count the time that a machine is suspended. */
const maxSleepMs = 60_000

/** Starts a run at each of the schedule's times. One that fell while Colony was down starts now. */
export async function keepSchedule(brood: Brood, ports: SchedulePorts, closed: AbortSignal) {
  while (brood.run.state === 'scheduled' && brood.record.nextRunAt && !closed.aborted) {
    let sleepMs = Date.parse(brood.record.nextRunAt) - ports.now().getTime()
    if (sleepMs <= 0) {
      try {
        await tick(brood, ports)
        continue
      } catch (error) {
        ports.log.warn({ err: error, brood: brood.record.name }, 'a run did not start')
        sleepMs = maxSleepMs
      }
    }
    const signal = AbortSignal.any([closed, AbortSignal.timeout(Math.min(sleepMs, maxSleepMs))])
    await once(brood.changes, 'change', { signal }).catch(() => undefined)
  }
}

async function tick(brood: Brood, ports: SchedulePorts): Promise<void> {
  const { broods, environment, now } = ports
  const { id, name, owner, origin, from, withChanges, allowAll, nextRunAt } = brood.record
  const { schedule = '', ...settings } = brood.run.settings
  const runs = broods.runsOf(brood)
  // A crash may have come between starting a run and noting that.
  const isDue = runs.every(
    ({ run, record }) => hasEnded(run) && record.createdAt < (nextRunAt ?? ''),
  )
  if (!isDue) {
    brood.update({ nextRunAt: nextRunAfter(schedule, now()) })
    return
  }

  const last = runs.at(-1)
  if (last) await putAway(last, ports)
  const present = await findOrigin(environment, origin.checkout, from ?? origin.branch ?? undefined)
  if (hasEnded(brood.run)) return
  const runCount = (brood.record.runCount ?? 0) + 1
  const record = {
    id: randomBytes(6).toString('hex'),
    name: freeName(`${name}-${runCount}`, (taken) => broods.has(taken)),
    ...{
      createdAt: now().toISOString(),
      endedAt: null,
      origin: present,
      withChanges,
      allowAll,
    },
    owner,
    runOf: { id, name },
  }
  broods.add(record, newRun({ brood: settings, tasks: brood.run.tasks.map(({ plan }) => plan) }))
  brood.update({ runCount, nextRunAt: nextRunAfter(schedule, now()) })
}

/** Runs must not pile up: colonies that changed nothing are removed, and the others stopped. */
async function putAway(brood: Brood, { colonies }: SchedulePorts): Promise<void> {
  for (const { plan, attempts } of brood.run.tasks) {
    for (const [attempt, { changes }] of attempts.entries()) {
      const name = colonyOf({ task: plan.name, attempt }, { brood, colonies })?.record.name
      if (name) await (changes?.files === 0 ? colonies.remove(name) : colonies.stop(name))
    }
  }
}
