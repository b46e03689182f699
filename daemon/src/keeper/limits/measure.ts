import { readdirSync } from 'node:fs'
import { setImmediate as breathe, setTimeout as delay } from 'node:timers/promises'
import type { Resources } from '#proto'
import { readOrEmpty } from '../../shared/system/index.ts'
import type { Host } from '../host.ts'
import { parseProcessTime, ticksBetween, type ProcessTimes } from './rules/cpu-time.ts'

interface Sandbox {
  info: { id: string }
  initPid: number
  host: Host
}

interface Reading {
  atMs: number
  times: ProcessTimes
  /** Unknown at a first look, because CPU use is the difference between two. */
  resources?: Resources
}

/** CPU use is averaged over a time between these. Watchers that ask sooner share a reading. */
const windowMs = { min: 200, max: 3000 }
const msPerTick = 10

const readings = new WeakMap<Sandbox, Reading>()

/** What the sandboxes use now, by their ids. Nothing is measured between calls. */
export async function measure(sandboxes: Sandbox[]): Promise<Record<string, Resources>> {
  const ageMs = (sandbox: Sandbox) => performance.now() - (readings.get(sandbox)?.atMs ?? -Infinity)
  for (const sandbox of sandboxes) {
    if (ageMs(sandbox) < windowMs.max) continue
    readings.set(sandbox, { atMs: performance.now(), times: timesIn(procOf(sandbox)) })
    await breathe()
  }
  if (sandboxes.some((sandbox) => !readings.get(sandbox)?.resources)) await delay(windowMs.min)

  const measured: Record<string, Resources> = {}
  for (const sandbox of sandboxes) {
    const last = readings.get(sandbox)
    if (!last) continue
    const shared = ageMs(sandbox) < windowMs.min ? last.resources : undefined
    measured[sandbox.info.id] = shared ?? readAgain(sandbox, last)
    await breathe()
  }
  return measured
}

function readAgain(sandbox: Sandbox, last: Reading): Resources {
  const proc = procOf(sandbox)
  const atMs = performance.now()
  const times = timesIn(proc)
  const pids = [...times.keys()].filter((pid) => pid !== 1)
  const busyMs = ticksBetween(last.times, times) * msPerTick
  const resources = {
    cpuPercent: Math.round((100 * busyMs) / Math.max(windowMs.min, atMs - last.atMs)),
    memoryBytes:
      sandbox.host.limiter.of(sandbox.initPid)?.cgroup.memoryBytes() ??
      pids.reduce((sum, pid) => sum + anonymousBytes(`${proc}/${pid}`), 0),
    processes: pids.length,
  }
  readings.set(sandbox, { atMs, times, resources })
  return resources
}

/** A sandbox's own /proc lists just its processes, also those in namespaces that they have made. */
const procOf = ({ initPid }: Sandbox) => `/proc/${initPid}/root/proc`

function timesIn(proc: string): ProcessTimes {
  try {
    const stats = readdirSync(proc)
      .filter((name) => /^\d+$/.test(name))
      .map((pid) => readOrEmpty(`${proc}/${pid}/stat`))
    return new Map(stats.filter(Boolean).map((stat) => [parseInt(stat), parseProcessTime(stat)]))
  } catch {
    // The sandbox has just ended.
    return new Map()
  }
}

/** All of RSS would count a program's code again for each process that runs it. */
function anonymousBytes(processDir: string): number {
  return 1024 * Number(/^RssAnon:\s*(\d+)/m.exec(readOrEmpty(`${processDir}/status`))?.[1] ?? 0)
}
