import { z } from 'zod'
import type { TurnResult } from '../../../contracts/agent-daemon/index.ts'
import { explainModelError } from '../../rules/model-errors.ts'
import { count, Tokens } from './usage.ts'

const loginHint = 'Log in with claude on the host, or start Colony with ANTHROPIC_API_KEY set.'

const ModelUsage = z.object({
  costUSD: z.number(),
  inputTokens: count,
  outputTokens: count,
  cacheReadInputTokens: count,
  cacheCreationInputTokens: count,
})

/** The message that ends a turn. */
export const Result = z.object({
  type: z.literal('result'),
  subtype: z.string(),
  is_error: z.boolean(),
  result: z.string().optional(),
  errors: z.array(z.string()).default([]),
  num_turns: z.number().optional(),
  total_cost_usd: z.number().optional(),
  model_usage_since_last_result: z.record(z.string(), ModelUsage).optional(),
  usage: Tokens.optional(),
  api_error_status: z.number().nullish(),
})
export type Result = z.infer<typeof Result>

export function turnResultOf(result: Result, spentUsd: number): TurnResult {
  return {
    ...(result.is_error
      ? { outcome: 'failed', error: causeOf(result) }
      : { outcome: 'completed', text: result.result }),
    costUsd: costOf(result, spentUsd),
    modelCalls: result.num_turns,
    tokens: tokensOf(result),
  }
}

function causeOf({ result, errors, subtype, api_error_status: status }: Result): string {
  const detail = (result || errors.join(' ') || subtype).replace(/\s*·\s*Please run \/login/, '')
  if (detail === 'Not logged in') return `${detail}. ${loginHint}`
  const isUnreachable = /unable to connect|connection (error|refused|dropped)|timed out/i.test(
    detail,
  )
  return explainModelError({ status: status ?? undefined, isUnreachable, detail }, loginHint)
}

export function retryCauseOf(status: number | null | undefined): string {
  const detail = status ? `it kept answering ${status}` : 'it never answered'
  return explainModelError({ status: status ?? undefined, isUnreachable: true, detail }, loginHint)
}

/** The total includes every earlier turn of the conversation, across resumes and forks. */
function costOf(result: Result, spentUsd: number): number | undefined {
  const { model_usage_since_last_result: models, total_cost_usd: totalUsd } = result
  if (models) return Object.values(models).reduce((sum, { costUSD }) => sum + costUSD, 0)
  return totalUsd === undefined || totalUsd < spentUsd ? totalUsd : totalUsd - spentUsd
}

/** `usage` lacks the calls of subagents, and the one that reached a budget. */
function tokensOf({ model_usage_since_last_result: models, usage }: Result): TurnResult['tokens'] {
  if (!models) return usage
  const sum = (kind: keyof z.infer<typeof ModelUsage>) =>
    Object.values(models).reduce((total, model) => total + model[kind], 0)
  return {
    input: sum('inputTokens'),
    output: sum('outputTokens'),
    cacheRead: sum('cacheReadInputTokens'),
    cacheWrite: sum('cacheCreationInputTokens'),
  }
}
