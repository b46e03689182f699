import { z } from 'zod'
import type { TurnResult, TurnUsage } from '../../../contracts/agent-daemon/index.ts'
import { explainModelError } from '../../rules/model-errors.ts'
import type { Refusal } from './connection.ts'
import type { Profile } from './profile.ts'
import { loginRequired } from './session.ts'

export interface PromptAnswer {
  stopReason: string
  /** Not yet a stable part of the protocol. */
  usage?: unknown
}

const optionalCount = z.number().catch(0)
const Usage = z.object({
  inputTokens: z.number(),
  outputTokens: z.number(),
  thoughtTokens: optionalCount,
  cachedReadTokens: optionalCount,
  cachedWriteTokens: optionalCount,
})

const stops: Record<string, string> = {
  max_tokens: 'the model ran out of tokens',
  max_turn_requests: 'it made too many model calls in one turn',
  refusal: 'the model refused to go on',
}

const statusesByWords = [
  [/rate.?limit|too many requests/i, 429],
  [/api.?key|unauthori[sz]ed/i, 401],
] as const

export function endingOf({ stopReason }: PromptAnswer, { title }: Profile): TurnResult {
  if (stopReason === 'end_turn') return { outcome: 'completed' }
  if (stopReason === 'cancelled') return { outcome: 'interrupted' }
  return { outcome: 'failed', error: `${title} stopped: ${stops[stopReason] ?? stopReason}.` }
}

/** A count that is known to miss some of the turn's model calls is no count. */
export function tokensOf(
  answer: PromptAnswer,
  profile: Profile,
  toolCalls: number,
): TurnUsage['tokens'] {
  const { data: usage } = Usage.safeParse(answer.usage)
  if (!usage || (profile.countsLastCall && toolCalls > 0)) return undefined
  if (usage.inputTokens + usage.outputTokens + usage.cachedReadTokens === 0) return undefined
  return {
    input: usage.inputTokens - (profile.countsCacheAsInput ? usage.cachedReadTokens : 0),
    output: usage.outputTokens + usage.thoughtTokens,
    cacheRead: usage.cachedReadTokens,
    cacheWrite: usage.cachedWriteTokens,
  }
}

/** Gemini gives the model's HTTP status as the error's code. Others give only words. */
export function causeOf({ status, message }: Refusal, { loginHint }: Profile): string {
  const detail = message.replace(/^Internal error: /, '')
  if (status === loginRequired) return `Not logged in. ${loginHint}`
  const worded = statusesByWords.find(([words]) => words.test(detail))?.[1]
  const isUnreachable =
    /fetch failed|(cannot|unable to) connect|ECONN|ENOTFOUND|EAI_AGAIN|socket/i.test(detail)
  return explainModelError(
    { status: [401, 429].includes(status) ? status : worded, isUnreachable, detail },
    loginHint,
  )
}
