import type { TurnUsage } from '../../../contracts/agent-daemon/index.ts'
import type { TokenUsage } from './messages.ts'
import type { Thread } from './thread.ts'

/** Adds up one turn's model calls. Codex's totals span resumes and forks, and it repeats them. */
export class Meter {
  usage: TurnUsage = {}
  /** Until then, what a resumed thread reports is from an earlier turn. */
  hasAnswer = false
  readonly #thread: Thread

  constructor(thread: Thread) {
    this.#thread = thread
  }

  /** Whether the report was of a new call. */
  count(threadId: string, { total, last }: TokenUsage): boolean {
    const { id, totals } = this.#thread
    const known = totals.get(threadId)
    totals.set(threadId, total.totalTokens)
    if (known === undefined ? !this.hasAnswer : known === total.totalTokens) return false

    const { cachedInputTokens: cacheRead, cacheWriteInputTokens: cacheWrite } = last
    const { tokens, modelCalls = 0, contextTokens } = this.usage
    this.usage = {
      modelCalls: modelCalls + 1,
      contextTokens: threadId === id ? last.inputTokens : contextTokens,
      tokens: {
        input: (tokens?.input ?? 0) + last.inputTokens - cacheRead - cacheWrite,
        output: (tokens?.output ?? 0) + last.outputTokens,
        cacheRead: (tokens?.cacheRead ?? 0) + cacheRead,
        cacheWrite: (tokens?.cacheWrite ?? 0) + cacheWrite,
      },
    }
    return true
  }
}
