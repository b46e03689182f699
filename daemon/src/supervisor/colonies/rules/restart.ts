import type { ServiceConfig } from '../../../shared/config/index.ts'

/** A service that ran this long was working, so its crash starts a new count. */
const steadyAfterMs = 10_000
const maxQuickCrashes = 5
const firstDelayMs = 200

type AfterExit =
  | { action: 'restart'; delayMs: number; quickCrashes: number }
  | { action: 'rest' }
  | { action: 'give_up'; error: string }

export function afterExit(
  policy: ServiceConfig['restart'],
  run: { exitCode: number; lastedMs: number; earlierQuickCrashes: number },
): AfterExit {
  if (run.exitCode === 0 && policy !== 'always') return { action: 'rest' }
  if (policy === 'never') return { action: 'give_up', error: `Exited with code ${run.exitCode}.` }
  const quickCrashes = run.lastedMs < steadyAfterMs ? run.earlierQuickCrashes + 1 : 1
  if (quickCrashes >= maxQuickCrashes) {
    const error = `Crash loop: exited ${quickCrashes} times in a row, last with code ${run.exitCode}.`
    return { action: 'give_up', error }
  }
  return { action: 'restart', delayMs: firstDelayMs * 2 ** (quickCrashes - 1), quickCrashes }
}
