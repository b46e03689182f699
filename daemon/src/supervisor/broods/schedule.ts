import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { freeName } from '#proto'
import type { Brood } from './brood.ts'
import type { Broods } from './broods.ts'
import { nextRunAfter } from './rules/plan.ts'
import { hasEnded, newRun } from './rules/state.ts'
import { colonyOf } from './steps/job.ts'

/** A timer does not count the time that a machine is suspended. */
const maxSleepMs = 60_000

/** Starts a run at each of the schedule's times. One that fell while Colony was down starts now. */
export async function keepSchedule(brood: Brood, broods: Broods, closed: AbortSignal) {
  while (brood.run.state === 'scheduled' && brood.record.nextRunAt && !closed.aborted) {
    let sleepMs = Date.parse(brood.record.nextRunAt) - Date.now()
    if (sleepMs <= 0) {
      try {
        await tick(brood, broods)
        continue
      } catch (error) {
        broods.context.log.warn({ err: error, brood: brood.record.name }, 'a run did not start')
        sleepMs = maxSleepMs
      }
    }
    const signal = AbortSignal.any([closed, AbortSignal.timeout(Math.min(sleepMs, maxSleepMs))])
    await once(brood.changes, 'change', { signal }).catch(() => undefined)
  }
}

async function tick(brood: Brood, broods: Broods): Promise<void> {
  const { id, name, owner, origin, from, withChanges, allowAll, nextRunAt } = brood.record
  const { schedule = '', ...settings } = brood.run.settings
  const runs = broods.runsOf(brood)
  // A crash may have come between starting a run and noting that.
  const isDue = runs.every(
    ({ run, record }) => hasEnded(run) && record.createdAt < (nextRunAt ?? ''),
  )
  if (!isDue) {
    brood.update({ nextRunAt: nextRunAfter(schedule, new Date()) })
    return
  }

  const last = runs.at(-1)
  if (last) await putAway(last, broods)
  const present = await broods.context.workspaces.findOrigin(
    origin.checkout,
    from ?? origin.branch ?? undefined,
  )
  if (hasEnded(brood.run)) return
  const runCount = (brood.record.runCount ?? 0) + 1
  const record = {
    id: randomBytes(6).toString('hex'),
    name: freeName(`${name}-${runCount}`, (taken) => broods.has(taken)),
    ...{
      createdAt: new Date().toISOString(),
      endedAt: null,
      origin: present,
      withChanges,
      allowAll,
    },
    owner,
    runOf: { id, name },
  }
  broods.add(record, newRun({ brood: settings, tasks: brood.run.tasks.map(({ plan }) => plan) }))
  brood.update({ runCount, nextRunAt: nextRunAfter(schedule, new Date()) })
}

/** Runs must not pile up: colonies that changed nothing are removed, and the others stopped. */
async function putAway(brood: Brood, { colonies }: Broods): Promise<void> {
  for (const { plan, attempts } of brood.run.tasks) {
    for (const [attempt, { changes }] of attempts.entries()) {
      const name = colonyOf({ task: plan.name, attempt }, { brood, colonies })?.record.name
      if (name) await (changes?.files === 0 ? colonies.remove(name) : colonies.stop(name))
    }
  }
}
