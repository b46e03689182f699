import { setTimeout as delay } from 'node:timers/promises'
import { ColonyError } from '#proto'
import type { Clock } from '../../shared/system/index.ts'

/** How long the keeper or the agent daemon may be away before a command gives up. */
const timeoutMs = 30_000

/** Repeats `work` while a process that it needs is being restarted. */
export async function retryWhileUnavailable(
  work: () => Promise<void>,
  clock: Clock,
): Promise<void> {
  let troubledSinceMs = 0
  let lastTroubleMs = 0
  for (;;) {
    try {
      await work()
      return
    } catch (error) {
      const nowMs = clock.now().getTime()
      // A long install may live through several restarts, each of which gets the full timeout.
      if (nowMs - lastTroubleMs > timeoutMs / 2) troubledSinceMs = nowMs
      lastTroubleMs = nowMs
      const isPassing = error instanceof ColonyError && error.code === 'unavailable'
      if (!isPassing || nowMs - troubledSinceMs > timeoutMs) throw error
      await delay(100)
    }
  }
}
