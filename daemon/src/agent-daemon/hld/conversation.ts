import type { AgentEvent } from '#proto'
import type { Records } from '../records.ts'
import type { Session } from '../schema.ts'
import { approvalStatusOf } from './shapes.ts'

const impliedRoles: Partial<Record<AgentEvent['type'], string>> = {
  tool_result: 'user',
  error: 'system',
}

/** hld's ConversationEvents of these sessions, which are numbered for each of the agent's own ids. */
export function conversationOf(sessions: Session[], records: Records) {
  const counts = new Map<string, number>()
  return sessions.flatMap(({ id: sessionId, agentSessionId = '' }) => {
    const entries = records.entriesOf(sessionId)
    const approvals = new Map(
      records.approvalsOf(sessionId).map((one) => [one.call.toolUseId, one]),
    )
    const answered = new Set(
      entries.flatMap(({ event }) => (event.type === 'tool_result' ? event.toolUseId : [])),
    )
    const callState = (event: AgentEvent) => {
      if (event.type !== 'tool_use') return { is_completed: false }
      const approval = approvals.get(event.toolUseId)
      return {
        tool_input_json: JSON.stringify(event.input),
        is_completed: answered.has(event.toolUseId),
        approval_status: approval && approvalStatusOf(approval),
        approval_id: approval?.id,
      }
    }
    return entries.flatMap(({ id, at, event }) => {
      const content = contentOf(event)
      if (!content) return []
      const { content_type, subtype, tool_input, ...fields } = content
      const filled = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== ''))
      const sequence = (counts.get(agentSessionId) ?? 0) + 1
      counts.set(agentSessionId, sequence)
      return {
        ...{ id, session_id: sessionId, claude_session_id: agentSessionId, sequence },
        ...{ created_at: at, role: impliedRoles[event.type], ...filled, ...callState(event) },
      }
    })
  })
}

/** The fields that `conversation_updated` has for an event, if hld has that kind. */
export function contentOf(event: AgentEvent): Record<string, unknown> | undefined {
  const parent_tool_use_id = 'parentToolUseId' in event ? event.parentToolUseId : ''
  const kind = (event_type: string, content_type: string) => ({
    event_type,
    content_type,
    parent_tool_use_id,
  })
  switch (event.type) {
    case 'prompt':
      return { ...kind('message', 'text'), role: 'user', content: event.text }
    case 'text':
      return { ...kind('message', 'text'), role: 'assistant', content: event.text }
    case 'thinking':
      return { ...kind('thinking', 'thinking'), role: 'assistant', content: event.text }
    case 'error':
      return { ...kind('system', 'system'), subtype: 'error', content: event.text }
    case 'tool_use': {
      const call = { tool_id: event.toolUseId, tool_name: event.tool, tool_input: event.input }
      return { ...kind('tool_call', 'tool_use'), ...call }
    }
    case 'tool_result': {
      const result = { tool_result_for_id: event.toolUseId, tool_result_content: event.text }
      return { ...kind('tool_result', 'tool_result'), ...result }
    }
    default:
      return undefined
  }
}
