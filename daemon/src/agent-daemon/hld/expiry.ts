import type { Logger } from 'pino'
import { now, type Journal } from '../journal.ts'
import { skipsPermissions } from '../rules/auto-approval.ts'

const checkEveryMs = 1000

/** Tells subscribers when skip-permissions has run out, and returns the function that stops that. */
export function announceExpiries(journal: Journal, log: Logger): () => void {
  const timer = setInterval(() => {
    try {
      for (const session of journal.records.sessionsWithExpiry()) {
        if (skipsPermissions(session, now())) continue
        const data = {
          session_id: session.id,
          run_id: session.runId,
          dangerously_skip_permissions: false,
          reason: 'expired',
          expired_at: session.skipPermissions?.expiresAt,
        }
        journal.write(() => {
          journal.records.save('sessions', { ...session, skipPermissions: undefined })
          journal.announce({ type: 'session_settings_changed', data })
        })
      }
    } catch (err) {
      log.warn({ err }, 'cannot store that skip-permissions has run out')
    }
  }, checkEveryMs)
  return () => clearInterval(timer)
}
