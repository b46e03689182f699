import { z } from 'zod'

const Failure = z.object({
  message: z.string(),
  additionalDetails: z.string().nullish(),
  codexErrorInfo: z.unknown().optional(),
})
export type Failure = z.infer<typeof Failure>

const Tokens = z.object({
  totalTokens: z.number(),
  inputTokens: z.number(),
  cachedInputTokens: z.number().default(0),
  cacheWriteInputTokens: z.number().default(0),
  outputTokens: z.number(),
})
const TokenUsage = z.object({ total: Tokens, last: Tokens })
export type TokenUsage = z.infer<typeof TokenUsage>

const notification = <const Method extends string, Shape extends z.ZodRawShape>(
  methods: Method[],
  params: Shape,
) => z.object({ method: z.literal(methods), params: z.object({ threadId: z.string(), ...params }) })

export const Notification = z.discriminatedUnion('method', [
  notification(['turn/started'], { turn: z.object({ id: z.string() }) }),
  notification(['item/started', 'item/completed'], { item: z.unknown() }),
  notification(
    ['item/agentMessage/delta', 'item/reasoning/summaryTextDelta', 'item/reasoning/textDelta'],
    { delta: z.string() },
  ),
  notification(['thread/tokenUsage/updated'], { tokenUsage: TokenUsage }),
  notification(['serverRequest/resolved'], { requestId: z.union([z.number(), z.string()]) }),
  notification(['error'], { error: Failure, willRetry: z.boolean() }),
])
export type Notification = z.infer<typeof Notification>

export const TurnEnd = z.object({
  threadId: z.string(),
  turn: z.object({
    status: z.enum(['completed', 'interrupted', 'failed']),
    error: Failure.nullish(),
  }),
})

const asker = { threadId: z.string(), turnId: z.string().nullable() }
const about = { ...asker, itemId: z.string() }

const Question = z.object({
  id: z.string(),
  question: z.string(),
  options: z.array(z.object({ label: z.string(), description: z.string() })).nullish(),
})

export const Request = z.discriminatedUnion('method', [
  z.object({
    method: z.literal('item/commandExecution/requestApproval'),
    ...about,
    command: z.string(),
    cwd: z.string().nullish(),
  }),
  z.object({ method: z.literal('item/fileChange/requestApproval'), ...about }),
  z.object({
    method: z.literal('item/tool/requestUserInput'),
    ...about,
    questions: z.array(Question).min(1),
  }),
  z.object({
    method: z.literal('mcpServer/elicitation/request'),
    ...asker,
    serverName: z.string(),
    _meta: z.object({
      codex_approval_kind: z.literal('mcp_tool_call'),
      tool_name: z.string(),
      tool_params: z.unknown().optional(),
    }),
  }),
])
export type Request = z.infer<typeof Request>
