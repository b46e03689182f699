import { resolve } from 'node:path'
import { isColonyTool, type ToolClass } from '../../rules/permissions.ts'

/** Each tool's class, and the field of its input that says what it acts on. */
const tools = new Map<string, [ToolClass, string]>([
  ['Bash', ['shell', 'command']],
  ['Edit', ['edit', 'file_path']],
  ['MultiEdit', ['edit', 'file_path']],
  ['Write', ['edit', 'file_path']],
  ['NotebookEdit', ['edit', 'notebook_path']],
  ['Read', ['read', 'file_path']],
  ['Glob', ['read', 'path']],
  ['Grep', ['read', 'path']],
  ['WebFetch', ['web', 'url']],
  ['WebSearch', ['web', 'query']],
  // A subagent's own tool calls are judged one by one.
  ['Agent', ['internal', 'description']],
  ['Task', ['internal', 'description']],
  ['AskUserQuestion', ['internal', '']],
  ['EnterPlanMode', ['internal', '']],
  ['TaskCreate', ['internal', 'subject']],
  ['TaskGet', ['internal', 'taskId']],
  ['TaskList', ['internal', '']],
  ['TaskUpdate', ['internal', 'taskId']],
  ['TodoWrite', ['internal', '']],
  ['ToolSearch', ['internal', 'query']],
])

/** These outlive the turn or leave the workspace, so they are not offered. */
export const withheldTools = [
  'CronCreate',
  'CronDelete',
  'CronList',
  'EnterWorktree',
  'ExitWorktree',
  'Monitor',
  'ScheduleWakeup',
  'Workflow',
]

export function describeTool(tool: string, input: Record<string, unknown>, cwd: string) {
  const [toolClass, field] = tools.get(tool) ?? [isColonyTool(tool) ? 'internal' : 'other', '']
  const text = (name: string) => (typeof input[name] === 'string' ? input[name] : '')
  if (toolClass !== 'read' && toolClass !== 'edit') {
    return { toolClass, target: text(field) || JSON.stringify(input) }
  }
  const path = text(field)
  // Claude Code expands a tilde, so such a path is not the workspace's.
  const base = /^~(\/|$)/.test(path) ? '/' : cwd
  return { toolClass, target: resolve(base, path, tool === 'Glob' ? text('pattern') : '') }
}
