import { z } from 'zod'
import type { DriverEvent } from '../../driver.ts'
import type { ToolCall } from '../../rules/permissions.ts'
import { scriptOf } from './script.ts'

const tool = { id: z.string(), status: z.string() }

const Change = z.object({
  path: z.string(),
  kind: z.object({ type: z.string(), move_path: z.string().nullish() }),
  diff: z.string(),
})

/** A part of a turn. */
export const Item = z.discriminatedUnion('type', [
  z.object({ type: z.literal('agentMessage'), text: z.string() }),
  z.object({
    type: z.literal('reasoning'),
    summary: z.array(z.string()),
    content: z.array(z.string()),
  }),
  z.object({
    type: z.literal('commandExecution'),
    ...tool,
    command: z.string(),
    cwd: z.string(),
    aggregatedOutput: z.string().nullish(),
  }),
  z.object({ type: z.literal('fileChange'), ...tool, changes: z.array(Change) }),
  z.object({
    type: z.literal('mcpToolCall'),
    ...tool,
    server: z.string(),
    tool: z.string(),
    arguments: z.unknown(),
    result: z.object({ content: z.array(z.object({ text: z.string().optional() })) }).nullish(),
    error: z.object({ message: z.string() }).nullish(),
  }),
])
export type Item = z.infer<typeof Item>

export function startOf(item: Item): DriverEvent[] {
  const calls = callsOf(item)
  const summary = calls.map(({ target }) => target).join(', ')
  return calls.slice(0, 1).map(({ toolUseId, tool, input }) => {
    return { type: 'tool_use', toolUseId, tool, input, summary }
  })
}

export function endOf(item: Item): DriverEvent[] {
  if (item.type === 'agentMessage') return item.text ? [{ type: 'text', text: item.text }] : []
  if (item.type === 'reasoning') {
    const text = [...item.summary, ...item.content].join('\n\n')
    return text ? [{ type: 'thinking', text }] : []
  }
  const isError = item.status !== 'completed'
  const text = outputOf(item) || (isError ? `Codex reports it as ${item.status}.` : '')
  return [{ type: 'tool_result', toolUseId: item.id, text, isError }]
}

/** What the rules must allow for an item: a patch counts once for each path that it touches. */
export function callsOf(item: Item): ToolCall[] {
  if (item.type === 'commandExecution') return [shellCall(item.id, item.command, item.cwd)]
  if (item.type === 'mcpToolCall') return [mcpCall(item.id, item.server, item.tool, item.arguments)]
  if (item.type !== 'fileChange') return []
  const { id: toolUseId, changes } = item
  return changes
    .flatMap(({ path, kind }) => (kind.move_path ? [path, kind.move_path] : [path]))
    .map((target) => {
      return { toolUseId, tool: 'apply_patch', toolClass: 'edit', input: { changes }, target }
    })
}

export function shellCall(toolUseId: string, line: string, cwd?: string | null): ToolCall {
  const command = scriptOf(line)
  const input = { command, cwd }
  return { toolUseId, tool: 'exec_command', toolClass: 'shell', input, target: command }
}

export function mcpCall(toolUseId: string, server: string, name: string, given: unknown): ToolCall {
  const toolClass = server === 'colony' ? 'internal' : 'other'
  const input = given ?? {}
  const target = JSON.stringify(input)
  return { toolUseId, tool: `mcp__${server}__${name}`, toolClass, input, target }
}

function outputOf(item: Extract<Item, { id: string }>): string | null | undefined {
  if (item.type === 'commandExecution') return item.aggregatedOutput
  if (item.type === 'fileChange') return item.status === 'completed' ? 'Applied.' : undefined
  return item.error?.message ?? item.result?.content.flatMap(({ text }) => text ?? []).join('\n')
}
