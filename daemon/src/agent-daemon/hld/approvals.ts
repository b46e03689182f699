import { z } from 'zod'
import { ColonyError } from '#proto'
import { method } from '../../shared/rpc/index.ts'
import type { Approvals } from '../approvals.ts'
import { describeTool } from '../drivers/claude/tools.ts'
import type { Records } from '../records.ts'
import { flag, id, optional, text } from './params.ts'
import { approvalOf } from './shapes.ts'

const Creation = z.object({ run_id: id, tool_name: id, tool_input: z.json(), tool_use_id: text })
const Fields = z.record(z.string(), z.unknown())

const Decision = z
  .object({
    approval_id: id,
    decision: z.enum(['approve', 'deny']),
    comment: text,
    always: flag,
    answers: optional(z.array(z.array(z.string()))),
  })
  .refine(({ decision, comment }) => decision === 'approve' || comment, {
    path: ['comment'],
    error: 'a denial needs one',
  })

export function approvalMethods(approvals: Approvals, records: Records) {
  return {
    createApproval: method(Creation, (params) => {
      const { run_id, tool_name: tool, tool_input: input, tool_use_id: toolUseId = '' } = params
      // With a tool_use_id, hld takes run_id for a session's id, and its own client relies on that.
      const session = toolUseId ? records.session(run_id) : records.sessionOfRun(run_id)
      const { cwd } = records.colony(session.colonyId)
      const about = describeTool(tool, Fields.safeParse(input).data ?? { input }, cwd)
      return { approval_id: approvals.create(session, { toolUseId, tool, input, ...about }) }
    }),

    fetchApprovals: method(z.object({ session_id: text }), ({ session_id }) => {
      if (!session_id) return { approvals: [] }
      const pending = records.pendingApprovals(session_id).map((one) => approvalOf(one, records))
      return { approvals: pending.length > 0 ? pending : null }
    }),

    getApproval: method(z.object({ approval_id: id }), ({ approval_id }) => ({
      approval: approvalOf(records.approval(approval_id), records),
    })),

    sendDecision: method(Decision, ({ approval_id, decision, ...options }) => {
      try {
        approvals.decide(approval_id, decision === 'approve' ? 'approved' : 'denied', options)
        return { success: true }
      } catch (cause) {
        const error = ColonyError.from(cause)
        return { success: false, error: error.message, error_data: error }
      }
    }),
  }
}
