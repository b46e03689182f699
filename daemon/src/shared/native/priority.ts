import { AsyncLocalStorage } from 'node:async_hooks'
import type { ChildProcess } from 'node:child_process'
import { subscribe } from 'node:diagnostics_channel'
import { getPriority, setPriority } from 'node:os'

/**
 * Linux derives the I/O priority from this too. It is not the lowest, because a spawn may have to
 * wait until a refill has finished with the store.
 */
export const niceness = 10

const background = new AsyncLocalStorage<true>()
let isListening = false

/**
 * Every process that `work` starts, however deep down, runs at low priority. A sandbox does not:
 * the keeper starts it, and niceness could not be taken back at the claim.
 */
export function inBackground<T>(work: () => T): T {
  isListening ||= listen()
  return background.run(true, work)
}

export function lowerIfInBackground(pid: number): void {
  try {
    if (background.getStore() && getPriority(pid) < niceness) setPriority(pid, niceness)
  } catch {
    // It has ended already.
  }
}

/** For the processes that Node itself starts. */
function listen(): true {
  subscribe('child_process', (message) => {
    const child = (message as { process: ChildProcess }).process
    child.once('spawn', () => child.pid && lowerIfInBackground(child.pid))
  })
  return true
}
