import { relative, resolve } from 'node:path'
import type { PermissionRule } from '../../contracts/agent-daemon/index.ts'
import { bareCommand, hasShellOperator, splitShell } from './shell.ts'

/** `internal` tools are the colony's own, or act only on the agent itself, such as its to-do list. */
export type ToolClass = 'shell' | 'edit' | 'read' | 'web' | 'internal' | 'other'

/** A tool of the `colony` MCP server, and not of one whose name only begins like that. */
export const isColonyTool = (tool: string): boolean => /^mcp__colony__[a-z]+(_[a-z]+)*$/.test(tool)

export interface ToolCall {
  toolUseId: string
  tool: string
  toolClass: ToolClass
  input: unknown
  /** The command, absolute path or URL. For other tools, their input as JSON. */
  target: string
}

export interface Policy {
  permissions: readonly PermissionRule[]
  allowAll: boolean
  /** The workspace as it is seen inside. */
  cwd: string
}

/** `rule` is the one that decided, if any did. */
interface Judgement {
  action: PermissionRule['action']
  rule?: PermissionRule
}

/** The last rule that matches wins, and a call is as restricted as its most restricted part. */
export function judge(call: ToolCall, policy: Policy): Judgement {
  const rules = policy.permissions.filter(({ tool }) =>
    ['*', call.toolClass, call.tool].includes(tool),
  )
  const judgements =
    call.toolClass === 'shell'
      ? judgeShell(call.target, rules)
      : [judgeOne(call, rules, policy.cwd)]
  const denial = judgements.find(({ action }) => action === 'deny')
  if (denial) return denial
  const question = judgements.find(({ action }) => action === 'ask')
  return question && !policy.allowAll ? question : { action: 'allow' }
}

/** `*` matches anything. Not a regular expression, whose backtracking a long command would stall. */
export function matches(pattern: string, text: string): boolean {
  const [first = '', ...middle] = pattern.split('*')
  const last = middle.pop()
  if (last === undefined) return text === first
  if (!text.startsWith(first)) return false
  let at = first.length
  for (const piece of middle) {
    const found = text.indexOf(piece, at)
    if (found < 0) return false
    at = found + piece.length
  }
  return text.length - last.length >= at && text.endsWith(last)
}

function judgeOne(
  { toolClass, target }: ToolCall,
  rules: PermissionRule[],
  cwd: string,
): Judgement {
  let spellings = [target]
  let isAllowed = toolClass === 'internal'
  if (toolClass === 'read' || toolClass === 'edit') {
    const path = resolve(cwd, target)
    const inWorkspace = relative(cwd, path)
    isAllowed = inWorkspace.split('/')[0] !== '..'
    spellings = isAllowed ? [path, inWorkspace, `./${inWorkspace}`] : [path]
  }
  const rule = rules.findLast(({ pattern }) => spellings.some((text) => matches(pattern, text)))
  return { action: rule?.action ?? (isAllowed ? 'allow' : 'ask'), rule }
}

function judgeShell(line: string, rules: PermissionRule[]): Judgement[] {
  const { parts, isCertain } = splitShell(line)
  const ofParts = (parts.length > 0 ? parts : [line]).map((part) =>
    rules.findLast(
      ({ pattern, action }) =>
        matches(pattern, part) || (action !== 'allow' && matches(pattern, bareCommand(part))),
    ),
  )
  // A rule such as `curl * | sh` is about the line, and matches none of its parts.
  const ofLine = rules.findLast(
    ({ pattern }) => hasShellOperator(pattern) && matches(pattern, line),
  )

  return [...ofParts, ...(ofLine ? [ofLine] : [])].map((rule) => {
    const isGuess = !isCertain && rule?.action === 'allow' && rule.pattern !== '*'
    return rule && !isGuess ? { action: rule.action, rule } : { action: 'ask' }
  })
}
