import { z } from 'zod'
import type { Question } from '#proto'
import type { DriverEvent } from '../../driver.ts'
import { describeTool } from './tools.ts'
import { Boundary, Tokens } from './usage.ts'

const Input = z.record(z.string(), z.unknown())

const Block = z.discriminatedUnion('type', [
  z.object({ type: z.literal('text'), text: z.string() }),
  z.object({ type: z.literal('thinking'), thinking: z.string() }),
  z.object({ type: z.literal('tool_use'), id: z.string(), name: z.string(), input: Input }),
  z.object({
    type: z.literal('tool_result'),
    tool_use_id: z.string(),
    is_error: z.boolean().default(false),
    content: z
      .union([z.string(), z.array(z.object({ type: z.string(), text: z.string().optional() }))])
      .default(''),
  }),
])

const Speech = z.object({
  type: z.enum(['assistant', 'user']),
  uuid: z.string().optional(),
  message: z.object({ content: z.array(Block.nullable().catch(null)), usage: Tokens.nullish() }),
  parent_tool_use_id: z.string().nullish(),
  error: z.unknown().optional(),
})

export const ToolRequest = z.object({
  subtype: z.literal('can_use_tool'),
  tool_name: z.string(),
  tool_use_id: z.string(),
  input: Input,
})
export type ToolRequest = z.infer<typeof ToolRequest>

const Asked = z.object({
  question: z.string(),
  options: z.array(z.object({ label: z.string(), description: z.string().default('') })),
  multiSelect: z.boolean().default(false),
})
export const Questions = z.object({ questions: z.array(Asked).min(1) }).transform(({ questions }) =>
  questions.map(({ question, options, multiSelect }): Question => {
    return { text: question, options, takesSeveral: multiSelect }
  }),
)

const Piece = z.object({
  type: z.literal('stream_event'),
  parent_tool_use_id: z.string().nullish(),
  event: z.union([
    Boundary,
    z.object({ delta: z.object({ text: z.string().optional(), thinking: z.string().optional() }) }),
  ]),
})

export const Message = z.discriminatedUnion('type', [
  Piece,
  Speech,
  z.object({
    type: z.literal('system'),
    subtype: z.string(),
    session_id: z.string(),
    model: z.string().optional(),
    error_status: z.number().nullish(),
  }),
  z.object({
    type: z.literal('control_request'),
    request_id: z.string(),
    request: z.looseObject({ subtype: z.string() }),
  }),
  z.object({ type: z.literal('control_cancel_request'), request_id: z.string() }),
  z.object({
    type: z.literal('control_response'),
    response: z.object({ request_id: z.string(), error: z.string().optional() }),
  }),
])

/** A subagent's words are left to arrive whole, or they would run into its parent's. */
export function deltasOf({ event, parent_tool_use_id }: z.infer<typeof Piece>): DriverEvent[] {
  if (parent_tool_use_id || !('delta' in event)) return []
  const { text, thinking } = event.delta
  if (text) return [{ type: 'delta', of: 'text', text }]
  return thinking ? [{ type: 'delta', of: 'thinking', text: thinking }] : []
}

export function eventsOf(speech: z.infer<typeof Speech>, cwd: string): DriverEvent[] {
  // A model error comes dressed as an answer, and then again in the result.
  if (speech.error) return []
  const events = speech.message.content.flatMap((block): DriverEvent[] => {
    switch (block?.type) {
      case 'text':
        return speech.type === 'assistant' ? [{ type: 'text', text: block.text }] : []
      case 'thinking':
        return block.thinking ? [{ type: 'thinking', text: block.thinking }] : []
      case 'tool_use': {
        const { id: toolUseId, name: tool, input } = block
        const summary = describeTool(tool, input, cwd).target
        return [{ type: 'tool_use', toolUseId, tool, input, summary }]
      }
      case 'tool_result': {
        const { tool_use_id: toolUseId, is_error: isError, content } = block
        const text =
          typeof content === 'string'
            ? content
            : content.map((part) => part.text ?? `[${part.type}]`).join('\n')
        return [{ type: 'tool_result', toolUseId, text, isError }]
      }
      case undefined:
        return []
    }
  })
  const { parent_tool_use_id: parentToolUseId } = speech
  return parentToolUseId ? events.map((event) => ({ ...event, parentToolUseId })) : events
}

/** How much the model read for this answer. A subagent's context is another. */
export function contextTokensOf({ message, parent_tool_use_id }: z.infer<typeof Speech>) {
  if (!message.usage || parent_tool_use_id) return undefined
  const { input, cacheRead, cacheWrite } = message.usage
  return input + cacheRead + cacheWrite
}
