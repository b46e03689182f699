import { setTimeout as sleep } from 'node:timers/promises'

const timeoutMs = 120_000

type NotYet = false | undefined

/**
 * Waits for a state, also outside vitest, and gives what `look` found. `what` finishes the
 * sentence "Gave up waiting until…".
 */
export async function until<Found>(
  what: string,
  look: () => Found | NotYet | Promise<Found | NotYet>,
  intervalMs = 50,
): Promise<Found> {
  const deadlineMs = Date.now() + timeoutMs
  for (;;) {
    const found = await look()
    if (found !== false && found !== undefined) return found
    if (Date.now() > deadlineMs) throw new Error(`Gave up waiting until ${what}.`)
    await sleep(intervalMs)
  }
}
