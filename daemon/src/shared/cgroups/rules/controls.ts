import type { LimitName, Limits } from '#proto'
import type { Controller, Place } from './hierarchy.ts'

/** One limit in the words of one cgroup version. */
export interface Control {
  /** In the order in which they must be written. Kernels that count no swap lack its files. */
  settings: { file: string; value: string | number; isOptional?: true }[]
  /** Grows whenever the limit is hit. */
  counter: { file: string; key: string }
}

export const controllers: Record<LimitName, Controller> = {
  cpus: 'cpu',
  processes: 'pids',
  memory: 'memory',
}

const cpuPeriodUs = 100_000

/** The limits that are set, the gravest last. */
export function amountsOf({ cpus, processes, memoryBytes }: Limits): [LimitName, number][] {
  const all = Object.entries({ cpus, processes, memory: memoryBytes })
  return all.filter((entry): entry is [LimitName, number] => entry[1] !== null)
}

export function controlOf(limit: LimitName, amount: number, version: Place['version']): Control {
  if (limit === 'memory') return memoryControl(amount, version)
  if (limit === 'cpus') return cpuControl(Math.round(amount * cpuPeriodUs), version)
  return {
    settings: [{ file: 'pids.max', value: amount }],
    counter: { file: 'pids.events', key: 'max' },
  }
}

/** Swap is ruled out, or a colony at its limit would thrash the disk for everyone. */
function memoryControl(bytes: number, version: Place['version']): Control {
  if (version === 2) {
    return {
      settings: [
        { file: 'memory.max', value: bytes },
        { file: 'memory.swap.max', value: 0, isOptional: true },
      ],
      counter: { file: 'memory.events', key: 'oom_kill' },
    }
  }
  return {
    settings: [
      { file: 'memory.limit_in_bytes', value: bytes },
      { file: 'memory.memsw.limit_in_bytes', value: bytes, isOptional: true },
      { file: 'memory.swappiness', value: 0 },
      // This is inherited, and where it is set the offender hangs instead of dying.
      { file: 'memory.oom_control', value: 0 },
    ],
    counter: { file: 'memory.oom_control', key: 'oom_kill' },
  }
}

function cpuControl(quotaUs: number, version: Place['version']): Control {
  const v1 = [
    { file: 'cpu.cfs_period_us', value: cpuPeriodUs },
    { file: 'cpu.cfs_quota_us', value: quotaUs },
  ]
  return {
    settings: version === 1 ? v1 : [{ file: 'cpu.max', value: `${quotaUs} ${cpuPeriodUs}` }],
    counter: { file: 'cpu.stat', key: 'nr_throttled' },
  }
}

/** A number in a file of `key value` lines. */
export function valueOf(text: string, key: string): number {
  return Number(new RegExp(`^${key} (\\d+)$`, 'm').exec(text)?.[1] ?? 0)
}
