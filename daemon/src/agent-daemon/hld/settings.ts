import { z } from 'zod'
import { method } from '../../shared/rpc/index.ts'
import type { Approvals } from '../approvals.ts'
import type { Journal } from '../journal.ts'
import type { Session } from '../schema.ts'
import { flag, OneSession, optional, text } from './params.ts'

const Settings = OneSession.extend({
  auto_accept_edits: z.boolean().nullish(),
  dangerously_skip_permissions: z.boolean().nullish(),
  dangerously_skip_permissions_timeout_ms: optional(z.int()),
})
const Archive = z.object({ session_ids: z.array(z.string()).min(1), archived: flag })

export function settingsMethods(approvals: Approvals, journal: Journal) {
  const { records } = journal
  // Not through the journal's changeSession, since this is no activity of the session.
  const change = (id: string, changes: Partial<Session>) =>
    records.save('sessions', { ...records.session(id), ...changes })

  return {
    updateSessionSettings: method(Settings, (params) => {
      const { session_id: id, dangerously_skip_permissions_timeout_ms: skipMs } = params
      const { auto_accept_edits: acceptsEdits, dangerously_skip_permissions: skips } = params
      const sent = Object.entries(params).filter(([, value]) => value !== null)
      journal.write(() => {
        const before = records.session(id)
        const skipPermissions = skips ? skipFor(skipMs) : undefined
        change(id, {
          autoAcceptEdits: acceptsEdits ?? before.autoAcceptEdits,
          skipPermissions: typeof skips === 'boolean' ? skipPermissions : before.skipPermissions,
        })
        const data = { ...Object.fromEntries(sent), event_type: 'settings_updated' }
        journal.announce({ type: 'session_settings_changed', data })
        if (skips) approvals.skipPending(id)
      })
      return { success: true }
    }),

    updateSessionTitle: method(OneSession.extend({ title: text }), ({ session_id, title = '' }) => {
      journal.write(() => {
        change(session_id, { title })
        journal.announce({ type: 'session_status_changed', data: { session_id, title } })
      })
      return { success: true }
    }),

    archiveSession: method(OneSession.extend({ archived: flag }), ({ session_id, archived }) => {
      change(session_id, { isArchived: archived })
      return { success: true }
    }),

    bulkArchiveSessions: method(Archive, ({ session_ids: ids, archived }) => {
      const failed = ids.filter((id) => !records.findSession(id))
      journal.write(() => {
        for (const id of ids) if (!failed.includes(id)) change(id, { isArchived: archived })
      })
      return failed.length > 0 ? { success: false, failed_sessions: failed } : { success: true }
    }),
  }
}

export function skipFor(timeoutMs = 0): Session['skipPermissions'] {
  return timeoutMs > 0 ? { expiresAt: new Date(Date.now() + timeoutMs).toISOString() } : {}
}
