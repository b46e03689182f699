import { z } from 'zod'
import type { TurnUsage } from '../../../contracts/agent-daemon/index.ts'

export const count = z.number().catch(0)

export const Tokens = z
  .object({
    input_tokens: count,
    output_tokens: count,
    cache_read_input_tokens: count,
    cache_creation_input_tokens: count,
  })
  .transform((usage) => ({
    input: usage.input_tokens,
    output: usage.output_tokens,
    cacheRead: usage.cache_read_input_tokens,
    cacheWrite: usage.cache_creation_input_tokens,
  }))

/** The events that open and close a model's answer. */
export const Boundary = z.discriminatedUnion('type', [
  z.object({ type: z.literal('message_start'), message: z.object({ usage: Tokens }) }),
  z.object({ type: z.literal('message_delta'), usage: Tokens }),
])

/** A turn's tokens so far. Claude Code gives their cost only with the result. */
export class Meter {
  readonly #calls: z.infer<typeof Tokens>[] = []

  count(event: z.infer<typeof Boundary>): TurnUsage {
    const calls = this.#calls
    const open = calls.at(-1)
    if (event.type === 'message_start') calls.push(event.message.usage)
    else if (open) open.output = event.usage.output
    const sum = (kind: keyof (typeof calls)[0]) => calls.reduce((sum, call) => sum + call[kind], 0)
    return {
      modelCalls: calls.length,
      tokens: {
        input: sum('input'),
        output: sum('output'),
        cacheRead: sum('cacheRead'),
        cacheWrite: sum('cacheWrite'),
      },
    }
  }
}
