import { now } from '../journal.ts'
import type { Records } from '../records.ts'
import { skipsPermissions } from '../rules/auto-approval.ts'
import type { Approval, Session, SessionStatus } from '../schema.ts'

// hld leaves out an optional field that is empty or zero, hence each `|| undefined`.

const contextLimitTokens = 168_000
const maxSummaryLength = 50

export const statusOf = (status: SessionStatus) => (status === 'queued' ? 'starting' : status)

export function sessionInfo(session: Session) {
  const { result, createdAt, endedAt } = session
  return {
    ...sessionBase(session),
    start_time: createdAt,
    end_time: endedAt,
    error: result?.error,
    proxy_enabled: false,
    result: result && {
      type: 'result',
      subtype: 'session_completed',
      total_cost_usd: result.costUsd ?? 0,
      is_error: session.status === 'failed',
      duration_ms: durationMsOf(session),
      duration_api_ms: 0,
      num_turns: result.modelCalls ?? 0,
      result: result.text ?? '',
      session_id: session.agentSessionId ?? '',
      error: result.error,
    },
  }
}

export function sessionState(session: Session) {
  const { result, createdAt, endedAt } = session
  const { costUsd, tokens, contextTokens } = result ?? session.usage ?? {}
  return {
    ...sessionBase(session),
    model_id: undefined,
    created_at: createdAt,
    completed_at: endedAt,
    error_message: result?.error,
    cost_usd: costUsd || undefined,
    input_tokens: tokens?.input || undefined,
    output_tokens: tokens?.output || undefined,
    cache_creation_input_tokens: tokens?.cacheWrite || undefined,
    cache_read_input_tokens: tokens?.cacheRead || undefined,
    effective_context_tokens: contextTokens || undefined,
    context_limit: contextLimitTokens,
    duration_ms: durationMsOf(session) || undefined,
  }
}

export function approvalOf(approval: Approval, records: Records) {
  return {
    id: approval.id,
    run_id: records.session(approval.sessionId).runId,
    session_id: approval.sessionId,
    tool_use_id: approval.call.toolUseId || undefined,
    status: approvalStatusOf(approval),
    created_at: approval.createdAt,
    responded_at: approval.respondedAt,
    tool_name: approval.call.tool,
    tool_input: approval.call.input,
    comment: approval.comment,
    request_id: approval.requestId,
  }
}

function sessionBase(session: Session) {
  const summary = Array.from(session.query.trim().replace(/\s+/g, ' '))
  return {
    id: session.id,
    run_id: session.runId,
    claude_session_id: session.agentSessionId,
    parent_session_id: session.parentId,
    status: statusOf(session.status),
    query: session.query,
    summary: (summary.length > maxSummaryLength ? [...summary.slice(0, 47), '...'] : summary).join(
      '',
    ),
    title: session.title,
    model: session.options.model,
    model_id: session.modelId,
    working_dir: session.workingDir,
    last_activity_at: session.lastActivityAt,
    auto_accept_edits: session.autoAcceptEdits ?? false,
    dangerously_skip_permissions: skipsPermissions(session, now()),
    dangerously_skip_permissions_expires_at: session.skipPermissions?.expiresAt,
    archived: session.isArchived ?? false,
    colony_id: session.colonyId,
    agent: session.agent,
  }
}

export const approvalStatusOf = ({ status }: Approval) =>
  status === 'withdrawn' ? 'denied' : status

const durationMsOf = ({ createdAt, endedAt }: Session) =>
  endedAt ? Date.parse(endedAt) - Date.parse(createdAt) : 0
