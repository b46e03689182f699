import { resolve } from 'node:path'
import type * as acp from '@agentclientprotocol/sdk'
import type { Launch } from '../../driver.ts'
import { isColonyTool, type ToolCall, type ToolClass } from '../../rules/permissions.ts'

/** All that an agent has said of one tool call. */
export interface Call {
  id: string
  /** The tool's name, or else the call's first title. */
  name: string
  title: string
  kind: acp.ToolKind
  input: Record<string, unknown>
  paths: string[]
}

const classes: Partial<Record<acp.ToolKind, ToolClass>> = {
  execute: 'shell',
  read: 'read',
  search: 'read',
  edit: 'edit',
  delete: 'edit',
  move: 'edit',
  fetch: 'web',
  think: 'internal',
}

export function withUpdate(call: Call, update: acp.ToolCallUpdate): Call {
  const { name, title, kind, rawInput, locations, content } = update
  const diffs = (content ?? []).filter((part) => part.type === 'diff')
  const paths = [...(locations ?? []), ...diffs].map(({ path }) => path).filter(Boolean)
  return {
    id: call.id,
    name: name ?? (call.name || (title ?? '')),
    title: title ?? call.title,
    kind: kind && kind !== 'other' ? kind : call.kind,
    input: { ...call.input, ...(typeof rawInput === 'object' ? rawInput : {}) },
    paths: [...call.paths, ...paths],
  }
}

/** A call whose target is not known is `other`, so that it asks unless a rule names its tool. */
export function describeCall(
  call: Call,
  { cwd, mcpServers }: Pick<Launch, 'cwd' | 'mcpServers'>,
): Omit<ToolCall, 'target'> & { targets: string[] } {
  // Each agent spells an MCP tool's name in its own way, and one rule must hold for all.
  const asMcp = call.name.replace(/^(mcp_+)?colony_+/, 'mcp__colony__')
  const isColonys = 'colony' in mcpServers && call.kind === 'other' && isColonyTool(asMcp)
  const name = isColonys ? asMcp : call.name
  const toolClass = isColonys ? 'internal' : (classes[call.kind] ?? 'other')
  const targets = [...new Set(targetsOf(call, toolClass, cwd))]
  const hasInput = Object.keys(call.input).length > 0
  const input = hasInput ? call.input : { title: call.title }
  const named = {
    toolUseId: call.id,
    tool: /^[\w.-]+$/.test(name) ? name : call.kind,
    input,
  }
  if (targets.length > 0) return { ...named, toolClass, targets }
  return {
    ...named,
    toolClass: toolClass === 'internal' ? toolClass : 'other',
    targets: [hasInput ? JSON.stringify(input) : call.title],
  }
}

function targetsOf(
  { input, title, paths, kind }: Call,
  toolClass: ToolClass,
  cwd: string,
): string[] {
  const field = (...names: string[]) =>
    names.map((name) => input[name]).find((value) => typeof value === 'string')
  switch (toolClass) {
    case 'shell':
      return [field('command', 'cmd') ?? title].filter(Boolean)
    case 'web':
      return [field('url', 'query') ?? title].filter(Boolean)
    case 'read':
    case 'edit': {
      const given = field('filePath', 'file_path', 'path') ?? (kind === 'search' ? '.' : [])
      // An agent may expand a tilde, so such a path is not the workspace's.
      return (paths.length > 0 ? paths : [given].flat()).map((path) =>
        resolve(/^~(\/|$)/.test(path) ? '/' : cwd, path),
      )
    }
    default:
      return []
  }
}

export function resultOf({ content, rawOutput }: acp.ToolCallUpdate): string {
  const texts = (content ?? []).flatMap((part) => {
    if (part.type !== 'content') return []
    return part.content.type === 'text' ? part.content.text : `[${part.content.type}]`
  })
  const changes = (content ?? []).flatMap((part) =>
    part.type === 'diff' ? `Changed ${part.path}` : [],
  )
  return texts.join('\n') || changes.join('\n') || (typeof rawOutput === 'string' ? rawOutput : '')
}
