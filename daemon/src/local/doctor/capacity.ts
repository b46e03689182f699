import { readOrEmpty } from '../../shared/system/index.ts'
import type { Check } from './check.ts'
import { readSetting } from './kernel.ts'
import { capacities } from './rules/capacity.ts'

/** These never fail: the defaults are enough for the few colonies that most people run. */
export function checkCapacity(): Check[] {
  // Node raises its own soft limit to the hard one.
  const openFilesLimit = /^Max open files +\S+ +(\d+)/m.exec(readOrEmpty('/proc/self/limits'))?.[1]
  return capacities(readSetting, Number(openFilesLimit)).map(({ name, detail }) => ({
    name,
    ok: true,
    detail,
    fix: null,
  }))
}
