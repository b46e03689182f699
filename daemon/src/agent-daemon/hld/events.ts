import type { Notice } from '../journal.ts'
import { contentOf } from './conversation.ts'
import { statusOf } from './shapes.ts'

/** The event that subscribers get for a notice, if hld has one. */
export function eventOf(
  notice: Notice,
): { type: string; data: Record<string, unknown> } | undefined {
  if ('data' in notice) return notice
  if (notice.type === 'approval') {
    const { id, sessionId, call, status, comment = '' } = notice.approval
    const ids = { approval_id: id, session_id: sessionId }
    if (status === 'pending')
      return { type: 'new_approval', data: { ...ids, tool_name: call.tool } }
    const decision = { approved: status === 'approved', response_text: comment }
    const data = { ...ids, ...decision, tool_use_id: call.toolUseId || undefined }
    return { type: 'approval_resolved', data }
  }

  const { id, runId, parentId, agentSessionId = '' } = notice.session
  const status = statusOf(notice.session.status)
  if (notice.type === 'tokens') {
    const data = { session_id: id, old_status: status, new_status: status, reason: 'token_update' }
    return { type: 'session_status_changed', data }
  }
  if (notice.type === 'status') {
    const change = { old_status: statusOf(notice.oldStatus), new_status: status }
    if (change.old_status === status) return undefined
    const ids = { session_id: id, run_id: runId, parent_session_id: parentId }
    return { type: 'session_status_changed', data: { ...ids, ...change } }
  }
  const content = contentOf(notice.event)
  const ids = { session_id: id, claude_session_id: agentSessionId }
  return content && { type: 'conversation_updated', data: { ...ids, ...content } }
}
